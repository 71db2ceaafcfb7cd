package org.coaresfs.cli.undo;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** Makes an entry under a temporary name, so that it appears whole or not at all. */
final class Staging {
  private static final SecureRandom RANDOM = new SecureRandom();

  /** Makes the entry under its {@link Trail#presentName}. */
  interface Work {
    void make() throws IOException;
  }

  private Staging() {}

  static boolean isTemporary(Bytes name) {
    return name.startsWith(Bytes.utf8(Past.UNFINISHED));
  }

  static void publish(Directory directory, Trail entry, boolean replace, Work work)
      throws IOException {
    Bytes temporary = Bytes.utf8(Past.UNFINISHED + HexFormat.of().toHexDigits(RANDOM.nextLong()));
    entry.alias(temporary);
    try {
      work.make();
      rename(directory, temporary, entry.name(), replace);
    } catch (IOException e) {
      try {
        remove(directory, temporary);
      } catch (IOException stuck) {
        e.addSuppressed(stuck);
        throw new IOException(
            e.getMessage() + "; remove " + temporary.toUtf8() + " beside it, and try again", e);
      }
      throw e;
    } finally {
      entry.alias(null);
    }
  }

  /** Some file systems, such as NFS, cannot be told to keep what has the name. */
  private static void rename(Directory directory, Bytes from, Bytes to, boolean replace)
      throws CallException {
    try {
      directory.rename(from, to, replace);
    } catch (CallException e) {
      if (!e.is(Errno.EINVAL) || directory.find(to).isPresent()) {
        throw e;
      }
      directory.rename(from, to, true);
    }
  }

  private static void remove(Directory directory, Bytes name) throws IOException {
    Optional<FileStatus> found = directory.find(name);
    if (found.isEmpty()) {
      return;
    }
    if (found.get().isDirectory()) {
      try (Directory locked = directory.enter(name)) {
        locked.setPermissions(Copier.PRIVATE_DIRECTORY);
      }
      try (Directory inner = directory.openDirectory(name)) {
        inner.list(child -> remove(inner, child));
      }
    }
    directory.remove(name, found.get().isDirectory());
  }
}
