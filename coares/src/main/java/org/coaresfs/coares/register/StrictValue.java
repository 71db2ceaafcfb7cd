package org.coaresfs.coares.register;

import java.util.ArrayList;
import java.util.List;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Request;

/**
 * A strict register's value as the nodes store it: the payload, and enough history for a writer to
 * find out whether a put that was refused took effect all the same.
 *
 * @param recent the last commit of each recent writer, oldest first
 * @param forgotten the number of the newest version that has dropped out of {@code recent}
 */
public record StrictValue(List<LastCommit> recent, long forgotten, Bytes payload) {
  /** The largest payload that leaves room for the history. */
  public static final int MAX_PAYLOAD_BYTES = Request.MAX_STRICT_BYTES - 4096;

  static final StrictValue ABSENT = new StrictValue(List.of(), 0, Bytes.EMPTY);

  private static final int FORMAT = 1;
  private static final int MAX_WRITERS = 64;

  /** The version that a writer made last. */
  public record LastCommit(long writer, Version version) {}

  /** What the history says of a commit. */
  enum Fate {
    APPLIED,
    NOT_APPLIED,
    FORGOTTEN
  }

  public Version version() {
    return recent.isEmpty() ? Version.NONE : recent.get(recent.size() - 1).version();
  }

  Versioned versioned() {
    return new Versioned(version(), payload);
  }

  /** The value after a writer's commit. */
  StrictValue with(long writer, Version version, Bytes newPayload) {
    List<LastCommit> history = new ArrayList<>(recent);
    history.removeIf(last -> last.writer() == writer);
    history.add(new LastCommit(writer, version));
    long newestForgotten =
        history.size() > MAX_WRITERS ? history.remove(0).version().number() : forgotten;
    return new StrictValue(history, newestForgotten, newPayload);
  }

  /** Whether the writer's commit of this version is among those that led to this value. */
  Fate fateOf(long writer, Version version) {
    for (LastCommit last : recent) {
      if (last.writer() == writer) {
        if (last.version().equals(version)) {
          return Fate.APPLIED;
        }
        return last.version().number() > version.number() ? Fate.FORGOTTEN : Fate.NOT_APPLIED;
      }
    }
    return forgotten >= version.number() ? Fate.FORGOTTEN : Fate.NOT_APPLIED;
  }

  public Bytes encode() {
    return new Encoder(payload.length() + 32 * (recent.size() + 1))
        .u8(FORMAT)
        .list(recent, (last, out) -> last.version().write(out.fixed64(last.writer())))
        .varint(forgotten)
        .bytes(payload)
        .toBytes();
  }

  public static StrictValue decode(Bytes stored) {
    return Decoder.decode(
        stored,
        in -> {
          in.version("a strict register", FORMAT);
          List<LastCommit> recent =
              in.list(MAX_WRITERS, last -> new LastCommit(last.fixed64(), Version.read(last)));
          return new StrictValue(recent, in.natural(), in.bytes(MAX_PAYLOAD_BYTES));
        });
  }
}
