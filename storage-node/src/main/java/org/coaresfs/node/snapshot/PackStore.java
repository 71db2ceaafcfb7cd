package org.coaresfs.node.snapshot;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.fragmentation.tree.BlockSink;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;

/**
 * Stores the blocks of a snapshot's tree, a few at a time. They need no hold: they are stamped in
 * the cut's epoch, and no other begins before the snapshot is recorded or lost. Owned by one
 * thread.
 */
final class PackStore implements BlockSink {
  private static final int IN_FLIGHT = 4;

  private final WriteOnceBlocks blocks;
  private final Waiter waiter;
  private final Deque<CompletableFuture<Void>> puts = new ArrayDeque<>();

  PackStore(WriteOnceBlocks blocks, Waiter waiter) {
    this.blocks = blocks;
    this.waiter = waiter;
  }

  @Override
  public void write(BlockId id, Bytes value) throws IOException {
    if (puts.size() == IN_FLIGHT) {
      waiter.await(puts.remove());
    }
    BlockHold hold = blocks.newHold();
    puts.add(hold.putUnlessFull(id, value).whenComplete((done, failure) -> hold.close()));
  }

  /**
   * Returns once all that was written is on a quorum, and so are the blocks that it shares. Without
   * that check, one lost block would spoil every later snapshot.
   */
  void finish(Collection<BlockId> shared) throws IOException {
    while (!puts.isEmpty()) {
      waiter.await(puts.remove());
    }
    try (BlockHold hold = blocks.newHold()) {
      waiter.await(hold.add(shared));
    }
  }
}
