package org.coaresfs.simulator.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.coaresfs.node.collection.Scratch;

/** Scratch files in memory. A write that does not fit is torn. The running thread owns it. */
public final class SimulatedScratch implements Scratch {
  private final int roomBytes;
  private boolean rotting;
  private int openFiles;
  private long movedBytes;

  /** Each file may grow to this size. */
  public SimulatedScratch(int roomBytes) {
    this.roomBytes = roomBytes;
  }

  /** Flips a bit in every read from now on. */
  public void rot() {
    rotting = true;
  }

  public int openFiles() {
    return openFiles;
  }

  /** All that was written and read. */
  public long movedBytes() {
    return movedBytes;
  }

  @Override
  public File open() {
    openFiles++;
    byte[] stored = new byte[roomBytes];
    return new File() {
      @Override
      public void write(long offset, ByteBuffer bytes) throws IOException {
        int count = (int) Math.min(bytes.remaining(), roomBytes - offset);
        bytes.get(stored, (int) offset, count);
        movedBytes += count;
        if (bytes.hasRemaining()) {
          throw new IOException("the disk is full");
        }
      }

      @Override
      public void read(long offset, ByteBuffer into) {
        int first = into.position();
        movedBytes += into.remaining();
        into.put(stored, (int) offset, into.remaining());
        if (rotting) {
          into.put(first, (byte) (into.get(first) ^ 1));
        }
      }

      @Override
      public void close() {
        openFiles--;
      }
    };
  }
}
