package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.apache.ratis.util.FileUtils;

/**
 * That this voter has lost entries which it may have acknowledged. It stays on disk until they are
 * back, and until then the voter must not help to elect a leader that lacks them.
 *
 * @param seen the latest entry of which a trace was found
 */
public record Loss(Position seen, Extent extent) {
  /** How well the loss is known. The order is part of the format. */
  public enum Extent {
    /** Nothing after {@code seen} was acknowledged. */
    KNOWN,
    /** After {@code seen} came bytes that are a torn write, or else rot. */
    DOUBTFUL,
    /** More is gone than there is a trace of. */
    UNKNOWN
  }

  /** This loss and one that followed it. */
  Loss and(Loss later) {
    return new Loss(
        seen.max(later.seen), extent.compareTo(later.extent) > 0 ? extent : later.extent);
  }

  static Optional<Loss> read(VoterFiles files) throws IOException {
    return Files.exists(files.loss())
        ? Durable.readRecord(
                files.loss(), in -> new Loss(Position.read(in), in.oneOf(List.of(Extent.values()))))
            .or(() -> Optional.of(new Loss(Position.START, Extent.UNKNOWN)))
        : Optional.empty();
  }

  public void write(VoterFiles files) throws IOException {
    Durable.replace(
        files.loss(),
        Durable.record(
            out -> {
              seen.write(out);
              out.u8(List.of(Extent.values()).indexOf(extent));
            }));
  }

  /** The entries are back, so what was set aside can go. */
  public static void forget(VoterFiles files) throws IOException {
    FileUtils.deleteFully(files.setAside());
    Files.deleteIfExists(files.loss());
    Durable.sync(files.root());
  }
}
