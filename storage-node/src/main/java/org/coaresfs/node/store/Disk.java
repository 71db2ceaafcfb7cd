package org.coaresfs.node.store;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Makes writes durable. Tests put a disk here that fails, or that notes what was synced. */
interface Disk {
  Disk REAL = (path, file) -> file.force(false);

  void sync(Path path, FileChannel file) throws IOException;

  /** Makes a directory's entries durable. */
  static void syncDirectory(Path directory) throws IOException {
    try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  /** Writes and syncs zeros, in small pieces so that the page cache keeps them in small pages. */
  static void fill(Path path, long bytes) throws IOException {
    try (FileChannel file = FileChannel.open(path, StandardOpenOption.WRITE)) {
      ByteBuffer zeros = ByteBuffer.allocateDirect(16 << 10);
      for (long at = 0; at < bytes; at += zeros.capacity()) {
        writeFully(file, zeros.clear(), at);
      }
      file.force(true);
    }
  }

  static void writeFully(FileChannel file, ByteBuffer source, long offset) throws IOException {
    for (long at = offset; source.hasRemaining(); ) {
      at += file.write(source, at);
    }
  }

  static void readFully(FileChannel file, ByteBuffer target, long offset) throws IOException {
    for (long at = offset; target.hasRemaining(); ) {
      int count = file.read(target, at);
      if (count < 0) {
        throw new EOFException("the file ends at " + at);
      }
      at += count;
    }
  }
}
