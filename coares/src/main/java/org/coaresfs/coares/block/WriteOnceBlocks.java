package org.coaresfs.coares.block;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;

/**
 * Reads and writes write-once blocks. Operations fail with {@link UnavailableException}, {@link
 * NoSpaceException} or {@link BlockMissingException}. Thread-safe; callers bound how many are under
 * way.
 */
public final class WriteOnceBlocks {
  /**
   * How many blocks one question to a node covers, and so how many values may be in memory for it.
   */
  public static final int BATCH = 32;

  /** What became of blocks that were moved: those that could not be read, and the bytes sent. */
  public record Moved(List<BlockId> unreadable, long bytesSent) {}

  private final Nodes nodes;

  /** The holds that are not empty. Guarded by itself. */
  private final Set<BlockHold> holds = new LinkedHashSet<>();

  public WriteOnceBlocks(Nodes nodes) {
    this.nodes = nodes;
  }

  /** The block's value, checked against its key. */
  public CompletableFuture<Bytes> get(BlockId id) {
    return nodes.retrying(view -> new BlockReader(nodes, view).read(id));
  }

  /** The value, if the nodes that answer now can give it. It does not wait for the others. */
  public CompletableFuture<Bytes> getFromLiveNodes(BlockId id) {
    return nodes.retrying(view -> new BlockReader(nodes, view).readFromLiveNodes(id));
  }

  /** A range within a block of this length, checked against the nodes' stored checksums. */
  public CompletableFuture<Bytes> get(BlockId id, int blockLength, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, blockLength);
    return nodes.retrying(
        view -> new BlockReader(nodes, view).read(id, blockLength, offset, length));
  }

  /** Where each block belongs, and whether it is there. Give at most a thousand. */
  public CompletableFuture<Map<BlockId, List<Copy>>> locate(Set<BlockId> ids) {
    return nodes.retrying(view -> new Census(nodes, view).take(ids));
  }

  /** An empty hold. Blocks are written through one, which keeps them until a commit names them. */
  public BlockHold newHold() {
    return new BlockHold(this);
  }

  /**
   * Restamps every held block in the newest view, and gives the epoch that may then be
   * acknowledged. A block that is gone does not hold that up: the commit that needs it fails.
   */
  public CompletableFuture<Long> restampHolds() {
    View view = nodes.view();
    List<BlockHold> open;
    synchronized (holds) {
      open = List.copyOf(holds);
    }
    return Futures.forEach(open, 4, hold -> hold.restampSurvivors(view))
        .thenApply(done -> view.epoch());
  }

  /**
   * Stamps up to {@link #BATCH} blocks in the newest configuration, and copies them to where they
   * lack.
   */
  public CompletableFuture<Moved> move(List<BlockId> ids) {
    LongAdder sent = new LongAdder();
    return nodes.retrying(
        view -> {
          List<CompletableFuture<Void>> moves =
              new BlockWriter(nodes, view, sent::add)
                  .ensure(ids, new BlockReader(nodes, view)::readFromLiveNodes);
          return missing(moves).thenApply(unreadable -> new Moved(unreadable, sent.sum()));
        });
  }

  CompletableFuture<Stamp> put(BlockId id, Bytes value) {
    return nodes.retrying(
        view ->
            new BlockWriter(nodes, view, bytes -> {})
                .put(id, value)
                .thenApply(done -> Stamp.in(view)));
  }

  /** The stamp that the blocks now have, but for those that are gone. */
  record Restamped(Stamp stamp, List<BlockId> gone) {}

  CompletableFuture<Restamped> restamp(List<BlockId> ids) {
    return nodes.retrying(
        view -> {
          List<CompletableFuture<Void>> stamps =
              new BlockWriter(nodes, view, bytes -> {})
                  .ensure(ids, new BlockReader(nodes, view)::read);
          return missing(stamps).thenApply(gone -> new Restamped(Stamp.in(view), gone));
        });
  }

  private static CompletableFuture<List<BlockId>> missing(List<CompletableFuture<Void>> outcomes) {
    return Futures.collect(outcomes.stream().map(WriteOnceBlocks::blockIfMissing).toList())
        .thenApply(all -> all.stream().flatMap(Optional::stream).toList());
  }

  private static CompletableFuture<Optional<BlockId>> blockIfMissing(
      CompletableFuture<Void> outcome) {
    return outcome
        .thenApply(done -> Optional.<BlockId>empty())
        .exceptionallyCompose(
            failure ->
                Futures.cause(failure) instanceof BlockMissingException e
                    ? completedFuture(Optional.of(e.block()))
                    : failedFuture(failure));
  }

  Scheduler scheduler() {
    return nodes.scheduler();
  }

  View view() {
    return nodes.view();
  }

  void track(BlockHold hold, boolean holdsAny) {
    synchronized (holds) {
      if (holdsAny) {
        holds.add(hold);
      } else {
        holds.remove(hold);
      }
    }
  }
}
