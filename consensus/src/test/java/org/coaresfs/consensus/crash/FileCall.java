package org.coaresfs.consensus.crash;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A call that changed a file or made it durable, as recorder.c wrote it down.
 *
 * @param path within the directory of a run, whose entries are the nodes' directories
 * @param number a write's offset, or the size that a truncation leaves
 * @param data what was written, or the new path of a link or a rename
 */
record FileCall(Kind kind, String path, long number, Bytes data) {
  enum Kind {
    MKDIR,
    CREATE,
    LINK,
    RENAME,
    REMOVE,
    WRITE,
    TRUNCATE,
    SYNC
  }

  static FileCall of(Kind kind, String path) {
    return new FileCall(kind, path, 0, Bytes.EMPTY);
  }

  static FileCall of(Kind kind, String from, String to) {
    return new FileCall(kind, from, 0, Bytes.utf8(to));
  }

  /** The calls in the journal that belong to one run. */
  static List<FileCall> read(Path journal, String run) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(journal)).order(ByteOrder.nativeOrder());
    List<FileCall> calls = new ArrayList<>();
    while (in.hasRemaining()) {
      Kind kind = Kind.values()[(int) in.getLong()];
      long number = in.getLong();
      byte[] name = new byte[(int) in.getLong()];
      byte[] data = new byte[(int) in.getLong()];
      in.get(name).get(data);
      Path path = Path.of(new String(name, UTF_8)).normalize();
      if (path.startsWith(run)) {
        String own = Path.of(run).relativize(path).toString();
        calls.add(
            kind == Kind.LINK || kind == Kind.RENAME
                ? of(
                    kind, own, Path.of(run).relativize(Path.of(new String(data, UTF_8))).toString())
                : new FileCall(kind, own, number, Bytes.wrap(data)));
      }
    }
    return calls;
  }

  String target() {
    return data.toUtf8();
  }

  /** Whether it is about this entry of the run's directory, or anything below it. */
  boolean isIn(String entry) {
    return path.equals(entry) || path.startsWith(entry + "/");
  }

  @Override
  public String toString() {
    String text = kind.name().toLowerCase(Locale.ROOT) + " " + path;
    return (kind == Kind.RENAME ? text + " to " + target() : text)
        .replaceAll("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}", "ID");
  }
}
