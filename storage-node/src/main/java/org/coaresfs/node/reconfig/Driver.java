package org.coaresfs.node.reconfig;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.coares.reconfig.Supervisor;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.work.Throttle;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Completes pending configurations from this node. Any number of threads may drive at once. */
public final class Driver {
  private static final Logger LOG = LoggerFactory.getLogger(Driver.class);

  /** What moving a register, or restamping a block, counts for against the rate. */
  private static final long REGISTER_BYTES = 16 << 10;

  private static final long STAMP_BYTES = 1 << 10;

  private record Blocked(long configuration, String why) {}

  private final Coares coares;
  private final Reconfigurer reconfigurer;
  private final Group group;
  private final Supplier<Throttle> throttles;
  private final AtomicInteger drives = new AtomicInteger();
  private volatile int percentMoved;
  private volatile @Nullable Blocked blocked;

  public Driver(
      Coares coares, Reconfigurer reconfigurer, Group group, Supplier<Throttle> throttles) {
    this.coares = coares;
    this.reconfigurer = reconfigurer;
    this.group = group;
    this.throttles = throttles;
  }

  public Reconfigurer reconfigurer() {
    return reconfigurer;
  }

  public boolean isDriving() {
    return drives.get() > 0;
  }

  /** How far the blocks have moved, while this node drives. */
  public OptionalInt percentMoved() {
    return isDriving() ? OptionalInt.of(percentMoved) : OptionalInt.empty();
  }

  /** What this node is doing about the pending configuration, for status. */
  public List<String> work() {
    if (coares.knownView().get().pending().isEmpty()) {
      return List.of();
    }
    Blocked last = blocked;
    if (last != null && last.configuration() == coares.knownView().get().newest().index()) {
      return List.of("the reconfiguration is held up: " + last.why());
    }
    return isDriving() ? List.of("moving data, " + percentMoved + "% done") : List.of();
  }

  /**
   * Moves the data, finalizes and waits for the voters. After that the old nodes are not needed.
   */
  public View finish(View proposed, boolean acceptLoss, AdminListener listener) throws IOException {
    drives.incrementAndGet();
    ExecutorService searcher =
        Executors.newSingleThreadExecutor(new DefaultThreadFactory("loss-check", true));
    try {
      percentMoved = 0;
      blocked = null;
      View finalized =
          Waiter.BLOCKING.await(
              reconfigurer.complete(proposed, new Watch(acceptLoss, listener, searcher)));
      listener.progress(new AdminReply.Progress("Moving the Raft voters", 0, 0));
      group.awaitVoters();
      return finalized;
    } catch (IOException e) {
      blocked = new Blocked(proposed.newest().index(), String.valueOf(e.getMessage()));
      throw e;
    } finally {
      searcher.shutdownNow();
      drives.decrementAndGet();
    }
  }

  /** Supervises one drive, whose steps follow one another. */
  private final class Watch implements Supervisor {
    private final boolean acceptLoss;
    private final AdminListener listener;
    private final Executor searcher;
    private final Throttle throttle = throttles.get();
    private long accountedBytes;

    Watch(boolean acceptLoss, AdminListener listener, Executor searcher) {
      this.acceptLoss = acceptLoss;
      this.listener = listener;
      this.searcher = searcher;
    }

    private static long cost(Progress progress) {
      return progress.bytesSent()
          + progress.registers() * REGISTER_BYTES
          + progress.blocks() * STAMP_BYTES;
    }

    @Override
    public void onResumed(Progress earlier) {
      accountedBytes = cost(earlier);
      percentMoved = (int) (100 * earlier.blockShare());
      String line =
          "Going on after the %d files and %d blocks that were moved already."
              .formatted(earlier.registers(), earlier.blocks());
      LOG.info("{}", line);
      listener.notice(line);
    }

    @Override
    public CompletableFuture<Void> onProgress(Progress progress) {
      percentMoved = (int) (100 * progress.blockShare());
      listener.progress(
          progress.blocks() == 0
              ? new AdminReply.Progress("Moving files", progress.registers(), 0)
              : new AdminReply.Progress(
                  "Moving blocks",
                  progress.blocks(),
                  (long)
                      Math.ceil(
                          (double) progress.blocks() / Math.max(progress.blockShare(), 1e-6))));
      long bytes = cost(progress);
      long fresh = bytes - accountedBytes;
      accountedBytes = bytes;
      return throttle.spent(fresh);
    }

    @Override
    public CompletableFuture<Void> onUnreadable(Set<BlockId> blocks) {
      listener.progress(
          new AdminReply.Progress("Looking for files that need unreadable blocks", 0, 0));
      return CompletableFuture.runAsync(
          () -> {
            try {
              judge(LostFiles.find(coares, group, blocks));
            } catch (IOException e) {
              throw new CompletionException(e);
            }
          },
          searcher);
    }

    private void judge(LostFiles lost) throws DataLossException {
      for (String name : lost.names()) {
        listener.notice((acceptLoss ? "Giving up parts of " : "Cannot read parts of ") + name);
      }
      if (lost.count() > lost.names().size()) {
        listener.notice("... and of " + (lost.count() - lost.names().size()) + " more files");
      }
      for (String name : lost.snapshots()) {
        listener.notice((acceptLoss ? "Giving up" : "Cannot read") + " parts of snapshot " + name);
      }
      if (!lost.isEmpty() && !acceptLoss) {
        throw new DataLossException(lost);
      } else if (!lost.isEmpty()) {
        LOG.warn(
            "Gave up parts of {} file(s) and {} snapshot(s), as the administrator asked: {} {}",
            lost.count(),
            lost.snapshots().size(),
            lost.names(),
            lost.snapshots());
      }
    }
  }
}
