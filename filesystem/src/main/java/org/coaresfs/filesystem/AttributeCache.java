package org.coaresfs.filesystem;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;

/**
 * The newest attributes that the namespace has given, for the inodes in use and for as many others
 * as fit. Replies may come out of order, so their versions decide. Its monitor guards the maps.
 */
final class AttributeCache {
  private static final int MAX_IDLE = 32_768;

  /** The attributes were current at some moment after {@code nanos}. */
  private record Known(Attributes attributes, long nanos) {}

  private final Client client;
  private final Map<InodeId, Known> idle = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<InodeId, Optional<Known>> pinned = new HashMap<>();

  AttributeCache(Client client) {
    this.client = client;
  }

  /** Keeps the inode's attributes until {@link #unpin}, even after it has been reclaimed. */
  synchronized void pin(InodeId inode) {
    pinned.put(inode, Optional.ofNullable(idle.remove(inode)));
  }

  synchronized void unpin(InodeId inode) {
    Optional<Known> known = find(inode);
    pinned.remove(inode);
    known.ifPresent(this::store);
  }

  synchronized Optional<Attributes> known(InodeId inode) {
    return find(inode).map(Known::attributes);
  }

  synchronized Optional<Attributes> younger(InodeId inode, Duration maxAge) {
    long now = client.scheduler().nanoTime();
    return find(inode)
        .filter(known -> now - known.nanos() < maxAge.toNanos())
        .map(Known::attributes);
  }

  CompletableFuture<Attributes> get(InodeId inode, Duration maxAge) {
    return younger(inode, maxAge)
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> fetch(inode));
  }

  /** Asks the namespace. An inode that has been reclaimed keeps its last attributes, unlinked. */
  CompletableFuture<Attributes> fetch(InodeId inode) {
    long began = client.scheduler().nanoTime();
    return client
        .namespace()
        .attributes(inode)
        .exceptionallyCompose(
            failure ->
                known(inode)
                    .filter(last -> ErrnoException.is(Errno.ESTALE, failure))
                    .map(last -> completedFuture(reclaimed(last)))
                    .orElseGet(() -> failedFuture(failure)))
        .thenApply(attributes -> learn(attributes, began));
  }

  /** Makes a change, and learns what it left behind even if nobody waits for that any more. */
  CompletableFuture<Change> change(Function<Namespace, CompletableFuture<Change>> call) {
    long began = client.scheduler().nanoTime();
    return call.apply(client.namespace())
        .thenApply(
            change -> {
              learn(change.subject(), began);
              change.others().forEach(other -> learn(other, began));
              return change;
            });
  }

  /** Takes the answer to a call that began at the given time, and gives the newest known. */
  synchronized Attributes learn(Attributes heard, long beganNanos) {
    Known before = find(heard.id()).orElse(new Known(heard, beganNanos));
    Attributes newest =
        heard.version() >= before.attributes().version() ? heard : before.attributes();
    store(new Known(newest, before.nanos() - beganNanos > 0 ? before.nanos() : beganNanos));
    return newest;
  }

  private Optional<Known> find(InodeId inode) {
    Optional<Known> inUse = pinned.getOrDefault(inode, Optional.empty());
    return inUse.or(() -> Optional.ofNullable(idle.get(inode)));
  }

  private void store(Known known) {
    InodeId inode = known.attributes().id();
    if (pinned.replace(inode, Optional.of(known)) == null) {
      idle.put(inode, known);
      if (idle.size() > MAX_IDLE) {
        idle.remove(idle.keySet().iterator().next());
      }
    }
  }

  /** Only a directory loses nothing by being reclaimed, since it was empty. */
  static void checkNotGone(Attributes attributes) throws ErrnoException {
    if (attributes.version() == Long.MAX_VALUE && !attributes.isDirectory()) {
      throw new ErrnoException(Errno.ESTALE);
    }
  }

  private static Attributes reclaimed(Attributes last) {
    return new Attributes(
        last.id(),
        last.type(),
        last.access(),
        0,
        last.device(),
        last.size(),
        last.times(),
        last.parent(),
        Long.MAX_VALUE,
        Long.MAX_VALUE,
        List.of());
  }
}
