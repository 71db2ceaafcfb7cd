package org.coaresfs.consensus.disk;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Optional;
import org.coaresfs.protocol.codec.Decoder;

/**
 * The index of an entry that was applied here. A log that ends before it has lost entries, and was
 * not merely torn. The file is rewritten in place and not synced: after a power cut it is too low,
 * never too high. One thread owns it.
 */
public final class Mark implements Closeable {
  private final RandomAccessFile file;
  private long index;

  public Mark(VoterFiles files) throws IOException {
    index = read(files).orElse(-1L);
    file = new RandomAccessFile(files.mark().toFile(), "rw");
  }

  static Optional<Long> read(VoterFiles files) throws IOException {
    return Durable.readRecord(files.mark(), Decoder::fixed64);
  }

  static void reset(VoterFiles files, long index) throws IOException {
    Durable.replace(files.mark(), encode(index));
  }

  public long index() {
    return index;
  }

  public void raiseTo(long applied) throws IOException {
    if (applied > index) {
      file.seek(0);
      file.write(encode(applied));
      index = applied;
    }
  }

  private static byte[] encode(long index) {
    return Durable.record(out -> out.fixed64(index));
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
