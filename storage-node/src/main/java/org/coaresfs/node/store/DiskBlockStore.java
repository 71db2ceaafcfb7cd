package org.coaresfs.node.store;

import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.FileSystemException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.NodeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Payloads in segment files, and their entries in the index. An entry waits in memory until its
 * payload is synced, so the index never names bytes that a crash could lose. This object's monitor
 * makes each change atomic; no payload is read or written under it.
 *
 * <p>A damaged copy is still listed, so that it can be swept, and its intact pages are still read.
 */
public final class DiskBlockStore implements BlockStore {
  private static final Logger LOG = LoggerFactory.getLogger(DiskBlockStore.class);
  private static final long NEARLY_FULL_BYTES = 16L << 20;

  /** Smaller records are not worth the system calls. */
  private static final int LEAST_UNCACHED_BYTES = 32 << 10;

  private final FragmentIndex durable;
  private final SegmentFiles files;
  private final SegmentWriter writer;
  private final Space space;
  private final Breaker breaker;

  /** Entries hide those of the index, and leave only after they are there. */
  private final NavigableMap<FragmentId, StoredFragment> unsynced = new ConcurrentSkipListMap<>();

  private CompletableFuture<Void> allIndexed = CompletableFuture.completedFuture(null);

  DiskBlockStore(
      FragmentIndex durable,
      SegmentFiles files,
      SegmentWriter writer,
      Space space,
      Breaker breaker) {
    this.durable = durable;
    this.files = files;
    this.writer = writer;
    this.space = space;
    this.breaker = breaker;
  }

  @Override
  public void put(FragmentId id, Fragment fragment, long epoch) throws IOException {
    put(id, fragment, epoch, true);
  }

  @Override
  public void putSpare(FragmentId id, Fragment fragment, long epoch) throws IOException {
    put(id, fragment, epoch, fragment.data().length() < LEAST_UNCACHED_BYTES);
  }

  private void put(FragmentId id, Fragment fragment, long epoch, boolean cached)
      throws IOException {
    if (stamp(id, epoch)) {
      return;
    }
    if (space.freeBytes() < Location.recordBytes(fragment.data().length())) {
      throw noSpace();
    }
    Checked.run(
        () -> {
          SegmentWriter.Appended record = append(fragment.data());
          register(
              id,
              new StoredFragment(record.at(), fragment.valueLength(), epoch, false),
              cached ? record.synced() : record.synced().thenRun(() -> files.uncache(record.at())));
        });
  }

  private SegmentWriter.Appended append(Bytes payload) throws IOException {
    try {
      return writer.append(payload);
    } catch (ClosedChannelException e) {
      throw e;
    } catch (IOException e) {
      // The JDK gives no errno. A full disk, a quota and a lack of descriptors are not failures.
      String message = String.valueOf(e.getMessage());
      if (space.usableBytes() < NEARLY_FULL_BYTES
          || message.contains("No space")
          || message.contains("quota")) {
        throw noSpace();
      }
      if (e instanceof FileSystemException) {
        throw e;
      }
      throw breaker.trip("cannot write a segment", e);
    }
  }

  private synchronized void register(
      FragmentId id, StoredFragment entry, CompletableFuture<Void> synced) {
    if (!raiseStamp(id, entry.stamp())) {
      unsynced.put(id, entry);
    }
    allIndexed = CompletableFuture.allOf(allIndexed, synced.thenRun(() -> index(id, entry.at())));
  }

  private synchronized void index(FragmentId id, Location at) {
    StoredFragment entry = unsynced.get(id);
    if (entry != null && entry.at().equals(at)) {
      durable.set(id, entry);
      unsynced.remove(id);
    } else {
      durable.markUntidy(at.segment());
    }
    writer.settle(at);
  }

  @Override
  public boolean holds(FragmentId id) throws IOException {
    return lookUp(id).filter(entry -> !entry.damaged()).isPresent();
  }

  @Override
  public boolean stamp(FragmentId id, long epoch) throws IOException {
    return Checked.get(() -> raiseStamp(id, epoch));
  }

  private synchronized boolean raiseStamp(FragmentId id, long epoch) {
    StoredFragment entry = find(id);
    if (entry == null || entry.damaged()) {
      return false;
    }
    if (entry.stamp() < epoch) {
      update(id, entry.stamped(epoch));
    }
    return true;
  }

  @Override
  public Optional<Fragment> read(FragmentId id, int offset, int length) throws IOException {
    return Checked.get(
        () -> {
          // A copy that is deleted or replaced during the read may fail its check without being
          // damaged.
          for (StoredFragment entry = find(id); entry != null; entry = find(id)) {
            Optional<Bytes> data = files.read(entry.at(), offset, length);
            if (data.isPresent()) {
              if (entry.damaged() && data.get().length() == entry.at().length()) {
                setDamaged(id, entry.at(), false);
              }
              return Optional.of(new Fragment(entry.valueLength(), data.get()));
            } else if (setDamaged(id, entry.at(), true)) {
              throw new NodeException(
                  NodeException.Kind.DAMAGED, "its copy of block " + id.block() + " is damaged");
            }
          }
          return Optional.empty();
        });
  }

  /** Says whether the fragment is still at that place. */
  private synchronized boolean setDamaged(FragmentId id, Location at, boolean damaged) {
    StoredFragment entry = find(id);
    if (entry == null || !entry.at().equals(at)) {
      return false;
    }
    if (entry.damaged() != damaged) {
      update(id, entry.withDamage(damaged));
      if (damaged) {
        LOG.warn(
            "Block {} is damaged in {}; it will be mended from other nodes",
            id.block(),
            files.path(at.segment()));
      }
    }
    return true;
  }

  @Override
  public List<Entry> list(Optional<FragmentId> after, int limit) throws IOException {
    // Entries move from memory to the index, so reading in that order misses none.
    Map<FragmentId, StoredFragment> waiting =
        new HashMap<>(after.isEmpty() ? unsynced : unsynced.tailMap(after.get(), false));
    NavigableMap<FragmentId, StoredFragment> page = Checked.get(() -> durable.page(after, limit));
    page.putAll(waiting);
    return page.entrySet().stream()
        .limit(limit)
        .map(
            entry ->
                new Entry(entry.getKey(), entry.getValue().stamp(), entry.getValue().at().length()))
        .toList();
  }

  @Override
  public synchronized boolean delete(FragmentId id, long stampedBefore) throws IOException {
    if (lookUp(id).filter(entry -> entry.stamp() < stampedBefore).isEmpty()) {
      return false;
    }
    Checked.run(() -> durable.set(id, null));
    unsynced.remove(id);
    return true;
  }

  @Override
  public CompletableFuture<Void> sync() {
    CompletableFuture<Void> indexed;
    synchronized (this) {
      indexed = allIndexed;
    }
    return indexed.thenCompose(done -> durable.sync());
  }

  /** The sums over the fragments whose payloads are synced. */
  public BlockTotals totals() {
    return durable.totals();
  }

  /** The first {@code limit} fragments above {@code after} that are known to be damaged. */
  public List<FragmentId> damaged(Optional<FragmentId> after, int limit) throws IOException {
    return Checked.get(() -> durable.damaged(after, limit));
  }

  private Optional<StoredFragment> lookUp(FragmentId id) throws IOException {
    return Checked.get(() -> Optional.ofNullable(find(id)));
  }

  private @Nullable StoredFragment find(FragmentId id) {
    StoredFragment waiting = unsynced.get(id);
    return waiting != null ? waiting : durable.get(id);
  }

  private void update(FragmentId id, StoredFragment entry) {
    if (unsynced.replace(id, entry) == null) {
      durable.set(id, entry);
    }
  }

  private static NodeException noSpace() {
    return new NodeException(
        NodeException.Kind.NO_SPACE,
        "its disk is full; delete files and run 'coaresfs admin gc', or add nodes");
  }
}
