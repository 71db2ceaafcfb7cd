package org.coaresfs.node.store;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Group commit: whatever arrives during one sync shares the next. This object's monitor guards the
 * queue; the journal thread owns the file.
 */
final class Journal implements Closeable {
  private static final int MAX_QUEUED_BYTES = 32 << 20;
  private static final long QUIET_MILLIS = 200;

  private record Waiting(long end, CompletableFuture<Void> synced) {}

  private final JournalFile file;
  private final Breaker breaker;
  private final DiskWatch watch;
  private final Runnable checkpoint;
  private final Thread thread = new Thread(this::run, "journal");
  private final ArrayDeque<byte[]> queue = new ArrayDeque<>();
  private final ArrayDeque<Waiting> waiting = new ArrayDeque<>();
  private long queuedBytes;
  private volatile boolean backedUp;
  private long appendedEnd;
  private long syncedEnd;
  private boolean closed;

  // Owned by the journal thread.
  private boolean tailProven = true;
  private CompletableFuture<Void> lastCheckpoint = CompletableFuture.completedFuture(null);

  /**
   * Starts a journal whose first batch has number {@code next}.
   *
   * @param checkpoint makes every batch appended so far durable without the journal
   */
  Journal(JournalFile file, long next, Runnable checkpoint, Breaker breaker, DiskWatch watch) {
    this.file = file;
    this.checkpoint = checkpoint;
    this.breaker = breaker;
    this.watch = watch;
    this.appendedEnd = next;
    this.syncedEnd = next;
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Numbers a batch, applies it and queues it in one step, so that a sync called by anyone who saw
   * the batch covers it.
   *
   * @param apply applies the batch under the given number and returns its bytes
   */
  synchronized void append(LongFunction<byte[]> apply) {
    // The journal thread runs callbacks of sync, which may write; it must not wait for itself.
    while (queuedBytes > MAX_QUEUED_BYTES && !closed && !thread.equals(Thread.currentThread())) {
      notifyAll();
      pause(0);
    }
    requireOpen();
    byte[] batch = apply.apply(appendedEnd);
    appendedEnd++;
    queue.add(batch);
    queuedBytes += batch.length;
    backedUp = queuedBytes > MAX_QUEUED_BYTES / 2;
  }

  /** Whether {@link #append} may soon have to wait. It takes no lock. */
  boolean isBackedUp() {
    return backedUp;
  }

  /** Completes when everything appended so far is durable. */
  synchronized CompletableFuture<Void> sync() {
    try {
      requireOpen();
    } catch (UncheckedIOException e) {
      return CompletableFuture.failedFuture(e);
    }
    if (syncedEnd == appendedEnd) {
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<Void> synced = new CompletableFuture<>();
    waiting.add(new Waiting(appendedEnd, synced));
    notifyAll();
    return synced;
  }

  private void requireOpen() {
    breaker.check();
    if (closed) {
      throw new UncheckedIOException(new IOException("the store is closed"));
    }
  }

  private void run() {
    try {
      for (JournalFrame frame = nextFrame(); frame != null; frame = nextFrame()) {
        breaker.check();
        write(frame);
        tailProven = frame.batches().isEmpty();
        takeWaiting(frame.end()).forEach(waiter -> waiter.synced().complete(null));
      }
      lastCheckpoint.join();
    } catch (IOException | RuntimeException e) {
      UncheckedIOException failure = breaker.trip("cannot sync the journal", e);
      abandonWaiting().forEach(waiter -> waiter.synced().completeExceptionally(failure));
    }
  }

  private void write(JournalFrame frame) throws IOException {
    watch.sync(() -> file.append(frame, this::switchHalves));
  }

  /** After a quiet moment the frame is empty, which lets recovery tell damage from a torn tail. */
  private synchronized @Nullable JournalFrame nextFrame() {
    while (waiting.isEmpty() && queuedBytes <= MAX_QUEUED_BYTES && !closed) {
      boolean settled = tailProven && queue.isEmpty();
      pause(settled ? 0 : QUIET_MILLIS);
      if (!settled) {
        break;
      }
    }
    if (closed && tailProven && queue.isEmpty()) {
      return null;
    }
    List<byte[]> batches = new ArrayList<>();
    long bytes = 0;
    while (!queue.isEmpty()
        && (batches.isEmpty() || bytes + queue.peek().length < JournalFile.HALF_BYTES / 8)) {
      byte[] batch = queue.remove();
      batches.add(batch);
      bytes += Integer.BYTES + batch.length;
      queuedBytes -= batch.length;
    }
    backedUp = queuedBytes > MAX_QUEUED_BYTES / 2;
    notifyAll();
    return new JournalFrame(syncedEnd, batches);
  }

  /** The half to be reused was covered by the checkpoint that began when it was left. */
  private void switchHalves() {
    lastCheckpoint.join();
    lastCheckpoint =
        CompletableFuture.runAsync(checkpoint, work -> new Thread(work, "checkpoint").start());
  }

  private synchronized List<Waiting> takeWaiting(long end) {
    syncedEnd = end;
    List<Waiting> ready = new ArrayList<>();
    while (!waiting.isEmpty() && waiting.peek().end() <= end) {
      ready.add(waiting.remove());
    }
    return ready;
  }

  private synchronized List<Waiting> abandonWaiting() {
    closed = true;
    notifyAll();
    return List.copyOf(waiting);
  }

  @SuppressWarnings("WaitNotInLoop") // Both callers loop on their own condition.
  private synchronized void pause(long millis) {
    try {
      wait(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UncheckedIOException(
          new InterruptedIOException("interrupted while the journal was full"));
    }
  }

  @Override
  public void close() throws IOException {
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    Threads.join(thread);
    file.close();
  }
}
