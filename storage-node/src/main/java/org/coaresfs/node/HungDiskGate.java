package org.coaresfs.node;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.coaresfs.node.store.DiskWatch;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns requests away while the disk hangs, so that callers go to other nodes and nothing piles up
 * here. To them the node is unreachable: a request may have been served or not. Thread-safe.
 */
final class HungDiskGate {
  /**
   * Requests that were let in are given up only after this, so that a disk which is merely very
   * slow still gets work done.
   */
  static final Duration GIVE_UP_AFTER = DiskWatch.HUNG_AFTER.multipliedBy(3);

  private static final Logger LOG = LoggerFactory.getLogger(HungDiskGate.class);
  private static final Duration LOOK_INTERVAL = Duration.ofSeconds(1);

  private record Waiting(CompletableFuture<Reply> answer) {}

  private final Supplier<Duration> diskWait;
  private final Scheduler scheduler;
  private final Set<Waiting> waiting = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean looking = new AtomicBoolean();
  private final AtomicBoolean reported = new AtomicBoolean();

  HungDiskGate(Supplier<Duration> diskWait, Scheduler scheduler) {
    this.diskWait = diskWait;
    this.scheduler = scheduler;
  }

  /** The work is handed a way to ask whether it has been given up, for use after a queue. */
  CompletableFuture<Reply> pass(Function<BooleanSupplier, CompletableFuture<Reply>> work) {
    if (isHung()) {
      return CompletableFuture.failedFuture(refusal());
    }
    CompletableFuture<Reply> answer = new CompletableFuture<>();
    CompletableFuture<Reply> served = work.apply(answer::isDone);
    if (served.isDone()) {
      return served;
    }
    Waiting entry = new Waiting(answer);
    waiting.add(entry);
    served.whenComplete(
        (reply, failure) -> {
          waiting.remove(entry);
          if (failure == null) {
            answer.complete(reply);
          } else {
            answer.completeExceptionally(failure);
          }
        });
    lookLater();
    return answer;
  }

  private boolean isHung() {
    boolean hung = diskWait.get().compareTo(DiskWatch.HUNG_AFTER) >= 0;
    if (reported.get() != hung && reported.compareAndSet(!hung, hung)) {
      if (hung) {
        LOG.warn("The disk does not answer; this node turns requests away until it does");
      } else {
        LOG.warn("The disk answers again");
      }
    }
    return hung;
  }

  private void lookLater() {
    if (!looking.get() && !waiting.isEmpty() && looking.compareAndSet(false, true)) {
      scheduler.schedule(LOOK_INTERVAL, this::look);
    }
  }

  /** A request that waits holds its part of its connection's and the server's memory budgets. */
  private void look() {
    if (diskWait.get().compareTo(GIVE_UP_AFTER) >= 0) {
      for (Waiting entry : List.copyOf(waiting)) {
        waiting.remove(entry);
        entry.answer().completeExceptionally(refusal());
      }
    }
    looking.set(false);
    lookLater();
  }

  static NodeException refusal() {
    return new NodeException(NodeException.Kind.UNREACHABLE, "its disk does not answer");
  }
}
