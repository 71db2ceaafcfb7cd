package org.coaresfs.filesystem;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.protocol.transport.NodeException;

/**
 * Keeps alive the files that have lost their last name and are in use without being open, such as
 * the source of a bind mount. Until this is closed, no inode of the volume is reclaimed before
 * {@link #review} has seen it, so call that often. One thread owns it.
 */
public final class RemovedInodes implements AutoCloseable {
  private final Client client;
  private final AttributeCache cache;
  private final LongPredicate inUse;
  private final Set<InodeId> kept = new HashSet<>();
  private long reviewedIndex;

  RemovedInodes(Client client, AttributeCache cache, LongPredicate inUse) {
    this.client = client;
    this.cache = cache;
    this.inUse = inUse;
    this.reviewedIndex = client.keeper().seenIndex();
    client.keeper().reviewedUpTo(reviewedIndex);
  }

  /** Lets go of what is no longer in use, and looks at what was removed before the last renewal. */
  public void review() throws IOException {
    for (InodeId inode : List.copyOf(kept)) {
      if (!inUse.test(inode.value())) {
        kept.remove(inode);
        client.keeper().closed(inode);
      }
    }
    long seenIndex = client.keeper().seenIndex();
    if (seenIndex > reviewedIndex) {
      reviewUpTo(seenIndex);
      reviewedIndex = seenIndex;
      client.keeper().reviewedUpTo(seenIndex);
    }
  }

  @Override
  public void close() {
    kept.forEach(client.keeper()::closed);
    kept.clear();
    client.keeper().reviewedUpTo(Long.MAX_VALUE);
  }

  private void reviewUpTo(long index) throws IOException {
    Orphan last = new Orphan(reviewedIndex + 1, InodeId.NONE);
    while (last.index() <= index) {
      List<Orphan> page = orphansAfter(last);
      if (page.isEmpty()) {
        return;
      }
      for (Orphan orphan : page) {
        if (orphan.index() <= index) {
          keepIfInUse(orphan.inode());
        }
        last = orphan;
      }
    }
  }

  /** A node that does not know the question must not stop the volume from freeing space. */
  private List<Orphan> orphansAfter(Orphan last) throws IOException {
    try {
      return client.await(client.keeper().orphansAfter(last));
    } catch (NodeException e) {
      if (e.kind() != NodeException.Kind.INVALID) {
        throw e;
      }
      return List.of();
    }
  }

  /** A removed directory holds nothing. An inode that is gone, or one too many, gives errors. */
  private void keepIfInUse(InodeId inode) throws IOException {
    try {
      if (!kept.contains(inode)
          && inUse.test(inode.value())
          && !client.await(cache.get(inode, Stats.ANY_AGE)).isDirectory()) {
        client.keeper().opened(inode);
        kept.add(inode);
      }
    } catch (ErrnoException e) {
      if (e.errno() != Errno.ESTALE && e.errno() != Errno.ENFILE) {
        throw e;
      }
    }
  }
}
