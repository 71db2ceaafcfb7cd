package org.coaresfs.namespace.past;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.protocol.codec.Bytes;

/**
 * What saves displaced, and what lost its name. A removed inode that history still lists is
 * <i>kept</i>: it is gone for every call but these, and collection spares its content. Thread-safe.
 */
public interface History {
  /** Tells the group which host this client's changes come from. */
  CompletableFuture<?> introduce(String host);

  /**
   * Keeps a version that the caller is about to displace, unless history is off, or the same was
   * kept last.
   *
   * @param digest equal for equal versions of this file
   */
  CompletableFuture<?> keep(InodeId inode, long digest, Bytes genesis);

  /** The present tenure of a name, if any, and then the earlier ones, newest first. */
  CompletableFuture<Page<Tenure>> tenures(Place place, Bytes from);

  /** The names that a directory has or has had, ascending, each with its newest tenure. */
  CompletableFuture<Page<Tenure>> names(InodeId directory, Bytes after);

  /** Newest first. */
  CompletableFuture<Page<KeptVersion>> versions(InodeId inode, Bytes from);

  /** Of an inode that lives or is kept; {@code ESTALE} for any other, as in the next two. */
  CompletableFuture<Attributes> attributes(InodeId inode);

  CompletableFuture<Bytes> readLink(InodeId inode);

  CompletableFuture<Bytes> getXattr(InodeId inode, Bytes name);

  /** For collection: the versions of all files, read through the log. */
  CompletableFuture<Page<KeptVersion>> allVersions(Bytes from);

  /** For collection: those of up to 4,096 inodes that are kept. */
  CompletableFuture<List<InodeId>> keptAmong(List<InodeId> inodes);

  /**
   * For nodes: dates the newest entries by this clock, and has those forgotten that are too old.
   */
  CompletableFuture<?> age();

  /** For nodes: has the entries below this number forgotten. See {@link Overview#due}. */
  CompletableFuture<?> forgetBelow(long entry);
}
