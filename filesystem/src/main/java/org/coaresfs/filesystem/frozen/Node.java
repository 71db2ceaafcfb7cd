package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/** A frozen inode. By default it is an empty directory. Thread-safe. */
interface Node {
  /** Fetches a node. */
  interface Loader {
    Node load() throws IOException;
  }

  /** An entry of a directory. */
  record Listed(Bytes name, Loader node) {}

  Stat stat();

  /** The number of a directory's "..". */
  long parent();

  default Optional<Node> child(Bytes name) throws IOException {
    return Optional.empty();
  }

  /** The next entries by name, and none only at the end. */
  default List<Listed> list(Bytes after, int limit) throws IOException {
    return List.of();
  }

  default Bytes readLink() throws IOException {
    throw new ErrnoException(Errno.EINVAL);
  }

  default List<Bytes> xattrNames() {
    return List.of();
  }

  default Bytes xattr(Bytes name) throws IOException {
    throw new ErrnoException(Errno.ENODATA);
  }

  /** Its content, with the attributes that go with exactly that. */
  default FrozenFile.Opened open() throws IOException {
    throw new ErrnoException(Errno.EISDIR);
  }

  /** How many ordinary nodes take as much memory. */
  default int weight() {
    return 1;
  }

  /** The attributes of something that the mount has made up. */
  static Stat madeUp(long number, int mode, int uid, long size) {
    long links = (mode & Stat.TYPE_MASK) == Stat.DIRECTORY ? 2 : 1;
    Instant never = Instant.EPOCH;
    return new Stat(number, mode, links, uid, 0, 0, size, size, never, never, never, 0, 0);
  }
}
