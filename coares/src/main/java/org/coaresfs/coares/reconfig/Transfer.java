package org.coaresfs.coares.reconfig;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.register.CoverableRegister;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.KeyKind;
import org.coaresfs.protocol.time.Futures;

/**
 * Moves every key from the sealed configuration to the pending one, from where the last driver
 * stopped. Its steps follow one another.
 */
final class Transfer {
  private static final int REGISTER_BATCH = 64;
  private static final int REGISTER_LANES = 16;
  private static final int MAX_UNREADABLE = 1_000_000;

  private final Nodes nodes;
  private final WriteOnceBlocks blocks;
  private final Supervisor supervisor;
  private final long target;
  private final Checkpoints checkpoints;
  private final Set<BlockId> unreadable = new LinkedHashSet<>();
  private long movedRegisters;
  private long movedBlocks;
  private long bytesSent;
  private double blockShare;

  Transfer(Nodes nodes, WriteOnceBlocks blocks, Supervisor supervisor, long target) {
    this.nodes = nodes;
    this.blocks = blocks;
    this.supervisor = supervisor;
    this.target = target;
    this.checkpoints = new Checkpoints(nodes, target);
  }

  /** It ends early if the target stops being pending, which the caller then finds out. */
  CompletableFuture<Void> run() {
    return checkpoints
        .resumable()
        .thenCompose(
            found -> {
              found.ifPresent(this::resume);
              Checkpoint from = found.orElse(Checkpoint.start(target));
              List<KeyKind> kinds =
                  Checkpoint.ORDER.stream().dropWhile(kind -> kind != from.kind()).toList();
              return Futures.forEach(
                  kinds, 1, kind -> each(kind, kind == from.kind() ? from.after() : Bytes.EMPTY));
            })
        .thenCompose(done -> tryUnreadableAgain())
        .thenCompose(
            done ->
                unreadable.isEmpty() || !isPending()
                    ? completedFuture(null)
                    : supervisor.onUnreadable(Collections.unmodifiableSet(unreadable)));
  }

  private boolean isPending() {
    return nodes.view().pending().filter(pending -> pending.index() == target).isPresent();
  }

  private void resume(Checkpoint from) {
    movedRegisters = from.registers();
    movedBlocks = from.blocks();
    unreadable.addAll(from.unreadable());
    if (from.kind() == KeyKind.WRITE_ONCE) {
      blockShare = shareUpTo(BlockId.fromBytes(from.after()));
    }
    supervisor.onResumed(progress());
  }

  private CompletableFuture<Void> each(KeyKind kind, Bytes after) {
    KeyPages pages = new KeyPages(nodes, kind, after);
    int batchSize = kind == KeyKind.WRITE_ONCE ? WriteOnceBlocks.BATCH : REGISTER_BATCH;
    Function<List<Bytes>, CompletableFuture<?>> step =
        batch ->
            isPending()
                ? moveKeys(kind, batch)
                    .thenCompose(done -> checkpoint(kind, batch.get(batch.size() - 1)))
                    .thenCompose(done -> supervisor.onProgress(progress()))
                : completedFuture(null);
    return Futures.repeat(
        () ->
            isPending()
                ? pages
                    .next()
                    .thenCompose(
                        keys ->
                            Futures.forEach(Futures.batches(keys, batchSize), 1, step)
                                .thenApply(done -> !keys.isEmpty()))
                : completedFuture(false));
  }

  private CompletableFuture<Void> moveKeys(KeyKind kind, List<Bytes> keys) {
    return switch (kind) {
      case STRICT -> moveRegisters(keys, key -> new StrictRegister(nodes, key, false).rewrite());
      case COVERABLE -> moveRegisters(keys, key -> new CoverableRegister(nodes, key).cvrRead());
      case WRITE_ONCE -> moveBlocks(keys);
    };
  }

  /** A checkpoint never passes an unreadable block that it cannot name. */
  private CompletableFuture<Void> checkpoint(KeyKind kind, Bytes last) {
    return checkpoints.isDue() && isPending() && unreadable.size() <= Checkpoint.MAX_UNREADABLE
        ? checkpoints.save(
            new Checkpoint(
                target, kind, last, movedRegisters, movedBlocks, List.copyOf(unreadable)))
        : completedFuture(null);
  }

  private CompletableFuture<Void> moveRegisters(
      List<Bytes> keys, Function<RegisterKey, CompletableFuture<?>> move) {
    return Futures.forEach(keys, REGISTER_LANES, key -> move.apply(new RegisterKey(key)))
        .thenRun(() -> movedRegisters += keys.size());
  }

  private CompletableFuture<Void> moveBlocks(List<Bytes> keys) {
    List<BlockId> ids = keys.stream().map(BlockId::fromBytes).toList();
    movedBlocks += ids.size();
    blockShare = shareUpTo(ids.get(ids.size() - 1));
    return move(ids);
  }

  /** Keys are hashes, so the position of one among all possible keys tells how many precede it. */
  private static double shareUpTo(BlockId id) {
    return (double) (id.word0() >>> 11) / (1L << 53);
  }

  /** A node that was away for a moment should not cost a block. */
  private CompletableFuture<Void> tryUnreadableAgain() {
    List<BlockId> ids = List.copyOf(unreadable);
    unreadable.clear();
    return Futures.forEach(Futures.batches(ids, WriteOnceBlocks.BATCH), 1, this::move);
  }

  private CompletableFuture<Void> move(List<BlockId> ids) {
    return blocks
        .move(ids)
        .thenCompose(
            moved -> {
              bytesSent += moved.bytesSent();
              unreadable.addAll(moved.unreadable());
              return unreadable.size() > MAX_UNREADABLE
                  ? failedFuture(
                      new UnavailableException(
                          "over "
                              + MAX_UNREADABLE
                              + " blocks cannot be read; bring the missing nodes back"))
                  : completedFuture(null);
            });
  }

  private Supervisor.Progress progress() {
    return new Supervisor.Progress(movedRegisters, movedBlocks, bytesSent, blockShare);
  }
}
