package org.coaresfs.node.store;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps other processes, and other nodes of this one, out of a directory. */
final class DirectoryLock implements Closeable {
  static final String FILE = "lock";

  /** Closing any descriptor of a file drops the process's lock, so a second is never opened. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path directory;
  private final FileChannel file;
  private final Object place;

  private DirectoryLock(Path directory, FileChannel file, Object place) {
    this.place = place;
    this.directory = directory;
    this.file = file;
  }

  static DirectoryLock take(Path directory) throws IOException {
    Path real = directory.toRealPath();
    if (!HELD.add(real)) {
      throw inUse(directory);
    }
    FileChannel file = null;
    try {
      Object place = placeOf(real);
      file =
          FileChannel.open(real.resolve(FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (file.tryLock() == null) {
        throw inUse(directory);
      }
      return new DirectoryLock(real, file, place);
    } catch (IOException e) {
      if (file != null) {
        file.close();
      }
      HELD.remove(real);
      throw e;
    }
  }

  /** Whether the path leads to the directory that was locked. One that cannot be read does not. */
  boolean isAt(Path path) {
    try {
      return placeOf(path).equals(place);
    } catch (IOException unreadable) {
      return false;
    }
  }

  /** Its device and inode. */
  private static Object placeOf(Path path) throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
  }

  private static IOException inUse(Path directory) {
    return new RefusedException(
        "the data directory "
            + directory
            + " is in use by another node; stop that one, or choose another directory");
  }

  @Override
  public void close() throws IOException {
    if (file.isOpen()) {
      file.close();
      HELD.remove(directory);
    }
  }
}
