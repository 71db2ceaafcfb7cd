package org.coaresfs.filesystem;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;

/**
 * The inodes that this client has open, which outlive their names. Its monitor guards the tables,
 * and is taken before the cache's, the session keeper's and the content's.
 */
final class OpenInodes {
  private final Client client;
  private final AttributeCache cache;
  private final Map<InodeId, Integer> uses = new HashMap<>();
  private final Map<InodeId, SharedFile> files = new HashMap<>();

  OpenInodes(Client client, AttributeCache cache) {
    this.client = client;
    this.cache = cache;
  }

  /** Counts one use, which needs one {@link #release}. */
  synchronized void acquire(InodeId inode) throws ErrnoException {
    if (!uses.containsKey(inode)) {
      client.keeper().opened(inode);
      cache.pin(inode);
    }
    uses.merge(inode, 1, Integer::sum);
  }

  /** Like {@link #acquire}, for a regular file. */
  synchronized SharedFile acquireFile(InodeId inode) throws ErrnoException {
    acquire(inode);
    return files.computeIfAbsent(inode, id -> new SharedFile(client, cache, this, id));
  }

  void release(InodeId inode) {
    SharedFile file;
    synchronized (this) {
      if (uses.computeIfPresent(inode, (id, count) -> count == 1 ? null : count - 1) != null) {
        return;
      }
      file = files.remove(inode);
      cache.unpin(inode);
      client.keeper().closed(inode);
    }
    if (file != null) {
      file.content().close();
      cache.known(inode).ifPresent(this::discardIfGone);
    }
  }

  /** Frees what this client keeps of a file that it can never reach again. */
  void discardIfGone(Attributes attributes) {
    if (attributes.links() == 0 && Stats.isRegular(attributes) && !isOpen(attributes.id())) {
      client.contents().discard(attributes.id().value());
    }
  }

  synchronized boolean isOpen(InodeId inode) {
    return uses.containsKey(inode);
  }

  synchronized List<SharedFile> files() {
    return List.copyOf(files.values());
  }
}
