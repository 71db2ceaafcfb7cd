package org.coaresfs.filesystem;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.filesystem.session.Locks;
import org.coaresfs.filesystem.session.Session;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.namespace.names.InodeId;
import org.jspecify.annotations.Nullable;

/** What all of this client's handles on one regular file share. Its monitor guards its fields. */
final class SharedFile {
  /** How long a read waits for the namespace, which it does not need, before it goes on. */
  private static final Duration LEADER_WAIT = Duration.ofMillis(250);

  private final Client client;
  private final AttributeCache cache;
  private final InodeId inode;
  private final FileContent content;
  private final FileLocks locks;
  private final Set<OpenHandle> handles = new LinkedHashSet<>();
  private CompletableFuture<?> refresh = completedFuture(null);
  private CompletableFuture<?> refreshOrTimeout = completedFuture(null);

  /** The session under which this client holds locks on the file. */
  private volatile @Nullable Session session;

  /** The session that keeps the file from being reclaimed. */
  private volatile Session keptBy;

  SharedFile(Client client, AttributeCache cache, OpenInodes open, InodeId inode) {
    this.client = client;
    this.cache = cache;
    this.inode = inode;
    this.keptBy = client.keeper().session();
    this.content = client.contents().open(inode.value());
    this.locks = new FileLocks(client, open, this);
  }

  InodeId inode() {
    return inode;
  }

  FileContent content() {
    return content;
  }

  FileLocks locks() {
    return locks;
  }

  synchronized void add(OpenHandle handle) {
    noticeLostSession();
    handles.add(handle);
  }

  synchronized void remove(OpenHandle handle) {
    handles.remove(handle);
  }

  synchronized boolean hasWriter() {
    return handles.stream().anyMatch(handle -> handle.access().changes());
  }

  synchronized boolean hasUnflushedWrites() {
    return handles.stream().anyMatch(OpenHandle::isUnflushed);
  }

  /** Fails if a handle with unflushed writes has lost any. */
  synchronized void checkUnflushedWrites() throws ContentException {
    for (OpenHandle handle : handles) {
      if (handle.isUnflushed()) {
        handle.checkNothingLost();
      }
    }
  }

  /** Earlier losses are left to the handles that were open at the time. */
  void commit() throws IOException {
    content.lastLoss();
    content.commit();
  }

  /** Commits for a caller who takes a failure as final, and will not try again. */
  void commitOrGiveUp() throws IOException {
    try {
      commit();
    } catch (IOException e) {
      content.markFailed();
      throw e;
    }
  }

  /** Fails with ESTALE if the file was reclaimed. Its bytes may stay on the nodes for a while. */
  void checkNotGone() throws IOException {
    client.await(client.keeper().doubtResolved());
    if (keptBy.isLost()) {
      // The first renewal of the next session lists the file, so what is there then will stay.
      Session next = client.await(client.keeper().begunSession());
      client.await(cache.fetch(inode));
      keptBy = next;
    }
    AttributeCache.checkNotGone(cache.known(inode).orElseThrow());
  }

  /** The attributes, with the content's refreshed if they are older than {@code maxAge}. */
  Stat stat(Duration maxAge) throws IOException {
    ContentStat stat = content.stat(maxAge);
    return Stats.join(cache.known(inode).orElseThrow(), stat);
  }

  /** Completes when the namespace's attributes are recent, or have been waited for long enough. */
  synchronized CompletableFuture<?> refreshAttributes() {
    if (refresh.isDone() && cache.younger(inode, FileSystem.MAX_AGE).isEmpty()) {
      refresh = cache.fetch(inode).handle((attributes, failure) -> null);
      refreshOrTimeout = CompletableFuture.anyOf(refresh, client.scheduler().delay(LEADER_WAIT));
    }
    return refreshOrTimeout;
  }

  synchronized void locked(Locks.Grant grant) {
    noticeLostSession();
    session = grant.session();
    content.locked(grant.index(), () -> client.await(client.keeper().confirm(grant.session())));
  }

  synchronized void unlockedSome() {
    noticeLostSession();
    if (session != null && !client.locks().holdsAny(inode)) {
      session = null;
      content.unlocked();
    }
  }

  /** Ends the handles that were open under a lock that is gone. Later ones start afresh. */
  void noticeLostSession() {
    Session held = session;
    if (held != null && held.isLost()) {
      synchronized (this) {
        if (held.equals(session)) {
          handles.forEach(OpenHandle::lostLock);
          content.unlocked();
          session = null;
        }
      }
    }
  }
}
