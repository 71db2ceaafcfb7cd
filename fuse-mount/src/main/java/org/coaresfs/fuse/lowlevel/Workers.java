package org.coaresfs.fuse.lowlevel;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.protocol.codec.Bytes;

/**
 * The pool of workers. One of them always listens, so that an interrupt is heard however many calls
 * are stuck; once the pool is at its bound, that one only queues what it reads. Few listen at a
 * time, because the kernel wakes them in turn and the caches would go cold. The monitor guards all
 * state.
 */
final class Workers {
  /** A request that waits for a worker. */
  record Queued(Header header, Bytes request, long sinceNanos) {}

  /** A parked worker, until it is called to listen. */
  private record Spare(CompletableFuture<Void> called) {}

  private static final int MAX_LISTENING = 3;
  private static final long MAX_BACKLOG_BYTES = 32 << 20;
  private static final long SPARE_SECONDS = 10;

  private final Device device;
  private final Interrupts interrupts;
  private final int maxWorkers;
  private final Set<Worker> all = new HashSet<>();
  private final Deque<Queued> backlog = new ArrayDeque<>();

  /** The last to rest is the first called. */
  private final Deque<Spare> spares = new ArrayDeque<>();

  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private long backlogBytes;
  private int listening;

  Workers(Device device, Interrupts interrupts, int maxWorkers) {
    this.device = device;
    this.interrupts = interrupts;
    this.maxWorkers = maxWorkers;
  }

  /** Completes when the kernel has let go of the file system. */
  CompletableFuture<Void> ended() {
    return ended;
  }

  synchronized void start() {
    callListener();
  }

  synchronized List<Worker> all() {
    return List.copyOf(all);
  }

  synchronized List<Queued> backlog() {
    return List.copyOf(backlog);
  }

  /** Gives whether the listener is to serve the request itself, rather than go on listening. */
  synchronized boolean admit(Header header, Inbox inbox) {
    if (listening == 1 && !callListener() && backlogBytes < MAX_BACKLOG_BYTES) {
      Queued queued = new Queued(header, inbox.copy(), System.nanoTime());
      backlog.add(queued);
      backlogBytes += queued.request().length();
      return false;
    }
    listening--;
    return true;
  }

  /** Loads the next queued request. If there is none, the worker counts as listening again. */
  synchronized boolean takeBacklog(Inbox into) {
    Queued next = backlog.poll();
    if (next == null) {
      listening++;
      return false;
    }
    backlogBytes -= next.request().length();
    into.load(next.request());
    return true;
  }

  /** Gives whether the request was still queued. */
  synchronized boolean withdraw(Queued queued) {
    boolean removed = backlog.remove(queued);
    backlogBytes -= removed ? queued.request().length() : 0;
    return removed;
  }

  /** Parks a listener for as long as there are enough. Gives false if it is not needed any more. */
  boolean rest() {
    Spare spare;
    synchronized (this) {
      if (listening <= MAX_LISTENING) {
        return true;
      }
      listening--;
      spare = new Spare(new CompletableFuture<>());
      spares.push(spare);
    }
    spare.called().completeOnTimeout(null, SPARE_SECONDS, TimeUnit.SECONDS).join();
    synchronized (this) {
      return !spares.remove(spare);
    }
  }

  void left(Worker worker, boolean retired) {
    synchronized (this) {
      all.remove(worker);
    }
    if (!retired) {
      ended.complete(null);
    }
  }

  void failed(Worker worker, Throwable cause) {
    left(worker, true);
    ended.completeExceptionally(cause);
  }

  private boolean callListener() {
    if (!spares.isEmpty()) {
      spares.pop().called().complete(null);
    } else if (all.size() < maxWorkers) {
      Worker worker = new Worker(device, this, interrupts);
      all.add(worker);
      worker.start();
    } else {
      return false;
    }
    listening++;
    return true;
  }
}
