package org.coaresfs.namespace.names;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Directories and inodes. Every call is linearizable, and a change is applied once however often it
 * has to be sent. A future fails with {@link ErrnoException} if the call is refused, and with
 * another {@link java.io.IOException} if no leader answers in time; a change may then have taken
 * effect. Permissions are the caller's to check. Thread-safe; callbacks must not block.
 */
public interface Namespace {
  /** The same namespace, for changes that are sent, and sent again, only as the permit allows. */
  Namespace under(Permit permit);

  /** The same namespace, whose removals history puts down to this process of the client's host. */
  Namespace forProcess(long process);

  CompletableFuture<Attributes> lookup(Place place);

  /** ESTALE if the inode has been reclaimed, as in every call that names one. */
  CompletableFuture<Attributes> attributes(InodeId inode);

  CompletableFuture<Bytes> readLink(InodeId inode);

  /**
   * Up to {@code limit} entries whose cookies are above {@code after}; 0 starts at the beginning.
   */
  CompletableFuture<Listing> list(InodeId directory, long after, int limit);

  /** Unless exclusive, a name that is taken gives its inode, of whatever type, as not created. */
  CompletableFuture<Change> create(Place place, NewInode inode, boolean exclusive);

  CompletableFuture<Change> link(InodeId inode, Place place);

  CompletableFuture<Change> unlink(Place place);

  CompletableFuture<Change> removeDirectory(Place place);

  /**
   * Moves a name.
   *
   * @param expected if given, ESTALE unless the new name has this inode, or is free for {@link
   *     InodeId#NONE}
   */
  CompletableFuture<Change> rename(
      Place from, Place to, RenameMode mode, Optional<InodeId> expected);

  CompletableFuture<Change> update(InodeId inode, AttributeUpdate update);

  CompletableFuture<Bytes> getXattr(InodeId inode, Bytes name);

  CompletableFuture<Change> setXattr(InodeId inode, Bytes name, Bytes value, XattrMode mode);

  CompletableFuture<Change> removeXattr(InodeId inode, Bytes name);

  /** How many inodes there are, with those that await reclaiming. */
  CompletableFuture<Long> inodeCount();
}
