package org.coaresfs.node.collection;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;

/**
 * Scratch files that lose their name as they are opened, so that the kernel frees them however the
 * process ends. This object's monitor guards the name.
 */
public final class DiskScratch implements Scratch {
  private final Path path;
  private final BooleanSupplier hasRoom;

  /** Uses the directory's disk for as long as it has room to spare. */
  public DiskScratch(Path directory, BooleanSupplier hasRoom) {
    this.path = directory.resolve("marks");
    this.hasRoom = hasRoom;
  }

  @Override
  public synchronized File open() throws IOException {
    // On Linux, DELETE_ON_CLOSE unlinks at once.
    FileChannel channel =
        FileChannel.open(path, CREATE, TRUNCATE_EXISTING, READ, WRITE, DELETE_ON_CLOSE);
    return new File() {
      @Override
      public void write(long offset, ByteBuffer bytes) throws IOException {
        if (!hasRoom.getAsBoolean()) {
          throw new IOException("the disk of " + path.getParent() + " is full");
        }
        for (long at = offset; bytes.hasRemaining(); ) {
          at += channel.write(bytes, at);
        }
      }

      @Override
      public void read(long offset, ByteBuffer into) throws IOException {
        for (long at = offset; into.hasRemaining(); ) {
          int count = channel.read(into, at);
          if (count < 0) {
            throw new EOFException(path + " ends at " + at);
          }
          at += count;
        }
      }

      @Override
      public void close() throws IOException {
        channel.close();
      }
    };
  }
}
