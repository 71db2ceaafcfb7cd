package org.coaresfs.coares.block;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.coares.quorum.Setback;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.jspecify.annotations.Nullable;

/**
 * A set of blocks that this client keeps from collection, by stamping them in each epoch, until it
 * lets go. A commit may name the blocks of the holds that it is given. Guarded by this.
 */
public final class BlockHold implements AutoCloseable {
  /** How long a put waits while full nodes make room. */
  public static final Duration ROOM_PATIENCE = Duration.ofSeconds(60);

  private static final Duration ROOM_PAUSE = Duration.ofMillis(400);
  private static final int RESTAMP_LANES = 2;

  private final WriteOnceBlocks blocks;

  /** A block is here from before its put is sent, so no epoch is acknowledged behind its back. */
  private final Map<BlockId, CompletableFuture<Stamp>> stamps = new LinkedHashMap<>();

  BlockHold(WriteOnceBlocks blocks) {
    this.blocks = blocks;
  }

  /**
   * Stores a block on the nodes that lack it, and holds it. If that fails, no commit with this hold
   * succeeds until the block is put again or removed.
   *
   * @param id the hash of the value, which the caller has worked out on a thread of its choice
   */
  public CompletableFuture<Void> put(BlockId id, Bytes value) {
    if (value.length() > BlockSizes.LIMIT_BYTES) {
      throw new IllegalArgumentException("a block of " + value.length() + " bytes is too large");
    }
    return put(id, value, blocks.scheduler().nanoTime(), null);
  }

  /** As {@link #put}, for a caller that would keep full nodes from making room while it waited. */
  public CompletableFuture<Void> putUnlessFull(BlockId id, Bytes value) {
    return put(id, value, blocks.scheduler().nanoTime() - ROOM_PATIENCE.toNanos(), null);
  }

  /**
   * Making room takes new epochs, so each attempt ends by itself and holds none of them up.
   *
   * @param refusal of the attempt before, which stands if the block has been let go since
   */
  private CompletableFuture<Void> put(
      BlockId id, Bytes value, long startNanos, @Nullable Throwable refusal) {
    CompletableFuture<Stamp> stamp = new CompletableFuture<>();
    synchronized (this) {
      CompletableFuture<Stamp> known = stamps.get(id);
      if (known == null && refusal != null) {
        return failedFuture(refusal);
      } else if (known != null && known.getNow(Stamp.NONE).isFresh(blocks.view(), 0)) {
        return completedFuture(null);
      }
      stamps.put(id, stamp);
      blocks.track(this, true);
    }
    Scheduler scheduler = blocks.scheduler();
    return blocks
        .put(id, value)
        .whenComplete((made, failure) -> stamp.complete(failure == null ? made : after(failure)))
        .thenAccept(made -> {})
        .exceptionallyCompose(
            failure ->
                NoSpaceException.isPassing(failure)
                        && scheduler.nanoTime() - startNanos < ROOM_PATIENCE.toNanos()
                    ? scheduler
                        .delay(ROOM_PAUSE)
                        .thenCompose(paused -> put(id, value, startNanos, failure))
                    : failedFuture(failure));
  }

  private static Stamp after(Throwable failure) {
    return Futures.cause(failure) instanceof NoSpaceException ? Stamp.REFUSED : Stamp.NONE;
  }

  /**
   * Holds blocks that are stored already. It fails with {@link BlockMissingException} if one is
   * gone.
   */
  public CompletableFuture<Void> add(Collection<BlockId> ids) {
    synchronized (this) {
      ids.forEach(id -> stamps.putIfAbsent(id, completedFuture(Stamp.NONE)));
      blocks.track(this, !stamps.isEmpty());
    }
    View view = blocks.view();
    return restamp(ids, stamp -> !stamp.isFresh(view, 1)).thenCompose(BlockHold::requireNone);
  }

  public synchronized void remove(Collection<BlockId> ids) {
    ids.forEach(stamps::remove);
    blocks.track(this, !stamps.isEmpty());
  }

  public synchronized List<BlockId> ids() {
    return List.copyOf(stamps.keySet());
  }

  /** Lets go of every block. The hold can be used again. */
  @Override
  public synchronized void close() {
    stamps.clear();
    blocks.track(this, false);
  }

  /**
   * Sees that each block is stamped in the view's newest configuration, in its epoch or the one
   * before. If the view has been overtaken by then, the commit must begin again.
   */
  public CompletableFuture<Void> prepareCommitIn(View view) {
    return restamp(ids(), stamp -> !stamp.isFresh(view, 1))
        .thenCompose(
            gone ->
                blocks.view().revision() > view.revision()
                    ? failedFuture(Setback.newerView())
                    : requireNone(gone));
  }

  /** It leaves out what full nodes refused: spreading that would fail, and stop collection. */
  CompletableFuture<List<BlockId>> restampSurvivors(View view) {
    return restamp(ids(), stamp -> !stamp.isFresh(view, 0) && !stamp.equals(Stamp.REFUSED));
  }

  /**
   * Waits for the puts of these blocks, restamps those that are due, and gives those that are gone.
   */
  private CompletableFuture<List<BlockId>> restamp(
      Collection<BlockId> ids, Predicate<Stamp> isDue) {
    Map<BlockId, CompletableFuture<Stamp>> before = stampsOf(ids);
    Queue<BlockId> gone = new ConcurrentLinkedQueue<>();
    return Futures.all(before.values())
        .thenCompose(
            done -> {
              List<BlockId> due =
                  before.entrySet().stream()
                      .filter(held -> isDue.test(held.getValue().join()))
                      .map(Map.Entry::getKey)
                      .toList();
              return Futures.forEach(
                  Futures.batches(due, WriteOnceBlocks.BATCH),
                  RESTAMP_LANES,
                  batch ->
                      blocks
                          .restamp(batch)
                          .thenAccept(restamped -> gone.addAll(record(batch, restamped))));
            })
        .thenApply(done -> List.copyOf(gone));
  }

  private synchronized Map<BlockId, CompletableFuture<Stamp>> stampsOf(Collection<BlockId> ids) {
    Map<BlockId, CompletableFuture<Stamp>> found = new LinkedHashMap<>();
    ids.forEach(id -> found.computeIfAbsent(id, stamps::get));
    return found;
  }

  private synchronized List<BlockId> record(
      List<BlockId> batch, WriteOnceBlocks.Restamped restamped) {
    for (BlockId id : batch) {
      if (!restamped.gone().contains(id)) {
        stamps.replace(id, completedFuture(restamped.stamp()));
      }
    }
    return restamped.gone();
  }

  private static CompletableFuture<Void> requireNone(List<BlockId> gone) {
    return gone.isEmpty()
        ? completedFuture(null)
        : failedFuture(new BlockMissingException(gone.get(0)));
  }
}
