package org.coaresfs.filesystem.rescue;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;

/** Writes what a client has of a file to the local disk, with a list of what it lacks. */
final class LocalCopy {
  private static final int MAX_NAME_CHARS = 100;

  private LocalCopy() {}

  /** Gives the copy, synced, in a new directory under {@code parent} that only this user reads. */
  static Path write(Path parent, long inode, String name, List<Entry> content) throws IOException {
    Path directory =
        Files.createTempDirectory(Files.createDirectories(parent), "inode-" + inode + "-");
    String plain = name.replaceAll("[^\\w.-]|^\\.", "_");
    Path copy = directory.resolve(plain.substring(0, Math.min(plain.length(), MAX_NAME_CHARS)));
    StringBuilder missing = new StringBuilder();
    try (FileChannel file = FileChannel.open(copy, CREATE_NEW, WRITE)) {
      long offset = 0;
      for (Entry entry : content) {
        if (entry instanceof Extent.Inline inline) {
          put(file, offset, inline.bytes().asBuffer());
        } else if (!(entry instanceof Extent.Hole)) {
          missing.append(offset).append(' ').append(entry.length()).append('\n');
        }
        offset += entry.length();
      }
      if (file.size() < Entries.length(content)) {
        put(file, Entries.length(content) - 1, ByteBuffer.allocate(1));
      }
      file.force(true);
    }
    if (!missing.isEmpty()) {
      try (FileChannel list = FileChannel.open(Path.of(copy + ".missing"), CREATE_NEW, WRITE)) {
        put(list, 0, StandardCharsets.US_ASCII.encode(missing.toString()));
        list.force(true);
      }
    }
    for (Path changed : List.of(directory, parent)) {
      try (FileChannel names = FileChannel.open(changed, READ)) {
        names.force(true);
      }
    }
    return copy;
  }

  private static void put(FileChannel file, long offset, ByteBuffer data) throws IOException {
    for (long at = offset; data.hasRemaining(); ) {
      at += file.write(data, at);
    }
  }
}
