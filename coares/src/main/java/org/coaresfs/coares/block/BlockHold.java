package org.coaresfs.coares.block;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.coaresfs.coares.quorum.Setback;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;

/**
 * A set of blocks that this client keeps from collection, by stamping them in each epoch, until it
 * lets go. A commit may name the blocks of the holds that it is given. Guarded by this.
 */
public final class BlockHold implements AutoCloseable {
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
    CompletableFuture<Stamp> stamp = new CompletableFuture<>();
    synchronized (this) {
      CompletableFuture<Stamp> known = stamps.get(id);
      if (known != null && known.getNow(Stamp.NONE).isFresh(blocks.view(), 0)) {
        return completedFuture(null);
      }
      stamps.put(id, stamp);
      blocks.track(this, true);
    }
    return blocks
        .put(id, value)
        .whenComplete((made, failure) -> stamp.complete(failure == null ? made : Stamp.NONE))
        .thenAccept(made -> {});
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
    return restamp(ids, blocks.view(), 1).thenCompose(BlockHold::requireNone);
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
    return restamp(ids(), view, 1)
        .thenCompose(
            gone ->
                blocks.view().revision() > view.revision()
                    ? failedFuture(Setback.newerView())
                    : requireNone(gone));
  }

  CompletableFuture<List<BlockId>> restampSurvivors(View view) {
    return restamp(ids(), view, 0);
  }

  /**
   * Waits for the puts of these blocks, restamps those that are due, and gives those that are gone.
   */
  private CompletableFuture<List<BlockId>> restamp(Collection<BlockId> ids, View view, int epochs) {
    Map<BlockId, CompletableFuture<Stamp>> before = stampsOf(ids);
    Queue<BlockId> gone = new ConcurrentLinkedQueue<>();
    return Futures.all(before.values())
        .thenCompose(
            done -> {
              List<BlockId> due =
                  before.entrySet().stream()
                      .filter(held -> !held.getValue().join().isFresh(view, epochs))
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
