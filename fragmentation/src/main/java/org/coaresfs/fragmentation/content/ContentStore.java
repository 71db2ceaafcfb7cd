package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.codec.Bytes;

/** One client's access to the content of a volume's files. Thread-safe. */
public interface ContentStore extends AutoCloseable {
  /** The file's shared state. It does no I/O. Each call needs one {@link FileContent#close}. */
  FileContent open(long inode);

  /**
   * Opens an inode that this client has just created. It is known to be empty, and its first commit
   * needs no claim. Call it at most once for an inode, and never on another client.
   */
  FileContent create(long inode);

  /** {@link FileContent#stat} for many files, in their order, with the reads overlapped. */
  List<ContentStat> stat(List<Long> inodes, Duration maxAge) throws IOException;

  /** Drops the cached state and uncommitted changes of a file with no name and no descriptor. */
  void discard(long inode);

  /** The version that a genesis block describes. It calls no node. */
  FileVersion version(Bytes genesis) throws IOException;

  /** What a quorum has of a file now, past every cache and without uncommitted changes. */
  FileVersion stored(long inode) throws IOException;

  /** An empty draft that belongs to no file. */
  Draft draft();

  /**
   * Fills {@code into} with the extents' bytes from {@code offset} on, as far as they reach.
   *
   * @return the number of bytes read
   */
  int read(List<Extent> extents, long offset, ByteBuffer into) throws IOException;

  /**
   * Commits every file that has changes. One failing does not stop the others, unless the nodes are
   * out of reach. What is left then counts as {@linkplain FileContent#markFailed failed}.
   */
  void commitAll() throws IOException;

  /** Every file that has uncommitted changes, as it is now. It calls no node. */
  List<UnsavedVersion> uncommitted();

  /** Names who takes over and closes the versions that are set aside. It must not block. */
  void onSetAside(Consumer<UnsavedVersion> keeper);

  /** Commits every file, and stops the background work. */
  @Override
  void close() throws IOException;
}
