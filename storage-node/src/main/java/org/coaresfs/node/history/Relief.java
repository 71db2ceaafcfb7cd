package org.coaresfs.node.history;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.node.collection.CollectionException;
import org.coaresfs.node.work.Chores;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has history give way when this node's disk needs the room. It first collects, since garbage may
 * be enough and since forgetting frees nothing while collection cannot run. Each further turn
 * forgets a growing part, oldest first, and collects again. One thread takes the turns.
 */
public final class Relief implements Chores.Chore {
  private static final Logger LOG = LoggerFactory.getLogger(Relief.class);
  private static final Duration REST = Duration.ofSeconds(2);
  private static final Duration LEADER_PATIENCE = Duration.ofSeconds(3);

  /** A writer that was refused has tried again by then. */
  private static final Duration CALM = Duration.ofSeconds(3);

  /** If collection takes longer, a waiting writer has no time for several steps. */
  private static final Duration QUICK = BlockHold.ROOM_PATIENCE.dividedBy(6);

  /** Well within a client's patience, so that it hears of a full disk and not of a timeout. */
  private static final Duration NAME_PATIENCE = Duration.ofSeconds(40);

  /** Each step forgets one part in so many of what is left. The last is repeated. */
  private static final List<Integer> STEPS = List.of(16, 8, 4, 2);

  private static final List<Integer> URGENT_STEPS = List.of(4, 2, 2, 1);

  /** The node that it works for. */
  public interface Site {
    /** Empty unless the node is a member, with no reconfiguration pending. */
    Optional<Room> room();

    /** Frees all garbage, and gives its space back to the disk. */
    void collect() throws IOException;
  }

  private final Site site;
  private final Forgetting forgetting;
  private final Scheduler scheduler;

  /** The entries below this number were forgotten before this node last collected. */
  private volatile long freedBelow = Overview.FIRST.next();

  private volatile long nextEntry = Overview.FIRST.next();

  /** When a turn last found that the disk was not full. */
  private volatile long roomyNanos;

  private volatile boolean refused;
  private volatile boolean blocked;
  private volatile boolean working;
  private volatile Runnable bell = () -> {};

  private boolean collected;
  private int steps;
  private int urgentSteps;
  private long collectedNanos;
  private Duration lastCollection = Duration.ZERO;

  /** The least that this node has stored since it last had history measured. */
  private long leastStoredBytes = Long.MAX_VALUE;

  public Relief(Site site, Forgetting forgetting) {
    this.site = site;
    this.forgetting = forgetting;
    this.scheduler = forgetting.scheduler();
    this.roomyNanos = scheduler.nanoTime();
  }

  /** Takes a call that begins the next turn at once. */
  public void wakeWith(Runnable call) {
    bell = call;
  }

  /** Whether the disk has been crowded, and history can still give way. */
  public boolean hasMoreToFree() {
    return !blocked && nextEntry > freedBelow;
  }

  public boolean isWorking() {
    return working;
  }

  /**
   * Stores a block. If the disk is full and history has yet to give way, the refusal says so, and
   * the writer waits. It may be called from any thread, and does not block.
   */
  public <T> CompletableFuture<T> storing(Supplier<CompletableFuture<T>> put) {
    long freed = freedBelow;
    return put.get()
        .exceptionallyCompose(
            failure ->
                NodeException.is(NodeException.Kind.NO_SPACE, failure)
                    ? canGiveWay(freed).thenCompose(can -> failedFuture(can ? delay() : failure))
                    : failedFuture(failure));
  }

  /**
   * Whether a call that a full disk would refuse should come again instead, as history has yet to
   * give way. Calls on the past are not worth that. It may be called from any thread.
   */
  public boolean putsOff(Call call) {
    if (call.command()
            .filter(command -> command.grows() && !(command instanceof Command.OnPast))
            .isEmpty()
        || !hasMoreToFree()
        || scheduler.nanoTime() - roomyNanos > NAME_PATIENCE.toNanos()) {
      return false;
    }
    refused = true;
    bell.run();
    return true;
  }

  private CompletableFuture<Boolean> canGiveWay(long freed) {
    if (blocked || site.room().isEmpty()) {
      return completedFuture(false);
    } else if (nextEntry > freed) {
      return completedFuture(true);
    }
    // With no leader nothing can be freed, and the refusal stands.
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    Scheduler.Alarm late = scheduler.schedule(LEADER_PATIENCE, () -> answer.complete(false));
    forgetting
        .policy()
        .overview()
        .whenComplete(
            (overview, failure) -> {
              late.cancel();
              answer.complete(failure == null && overview.next() > freed);
            });
    return answer;
  }

  private NodeException delay() {
    refused = true;
    bell.run();
    return new NodeException(NodeException.Kind.NO_SPACE, NoSpaceException.PASSING);
  }

  @Override
  public Duration takeTurn() throws IOException {
    Optional<Room> found = site.room();
    if (found.isEmpty()) {
      return rest();
    }
    Room room = found.get();
    leastStoredBytes = Math.min(leastStoredBytes, room.storedBytes());
    roomyNanos = room.full() ? roomyNanos : scheduler.nanoTime();
    boolean urgent = refused || room.full();
    if (!urgent && !room.isCrowded()) {
      return rest();
    }
    Overview overview = forgetting.overview();
    nextEntry = overview.next();
    boolean worthwhile = urgent || room.matters(room.historyBytes(overview));
    boolean unmeasured = room.matters(room.storedBytes() - leastStoredBytes);
    if (overview.next() <= freedBelow || !(worthwhile || unmeasured)) {
      refused = false;
      return rest();
    }
    step(collected && worthwhile ? nextTarget(overview, urgent) : 0);
    return lastCollection;
  }

  private Duration rest() {
    blocked = false;
    if (scheduler.nanoTime() - collectedNanos > CALM.toNanos()) {
      collected = false;
      steps = 0;
      urgentSteps = 0;
    }
    return REST;
  }

  /**
   * It counts from before the last collection, so nodes that fill up together share their steps.
   */
  private long nextTarget(Overview overview, boolean urgent) {
    int parts = urgent ? at(URGENT_STEPS, urgentSteps++) : at(STEPS, steps++);
    if (refused && lastCollection.compareTo(QUICK) > 0) {
      parts = 1;
    }
    if (steps + urgentSteps == 1) {
      LOG.info(
          "The oldest of history gives way, since the disk is {}", urgent ? "full" : "filling up");
    }
    return freedBelow + (overview.next() - freedBelow + parts - 1) / parts;
  }

  private static int at(List<Integer> parts, int step) {
    return parts.get(Math.min(step, parts.size() - 1));
  }

  private void step(long forgetBelow) throws IOException {
    working = true;
    collected = false;
    try {
      forgetting.below(forgetBelow, oldest -> {});
      long oldest = forgetting.overview().oldest();
      long start = scheduler.nanoTime();
      site.collect();
      collectedNanos = scheduler.nanoTime();
      lastCollection = Duration.ofNanos(collectedNanos - start);
      leastStoredBytes = site.room().map(Room::storedBytes).orElse(Long.MAX_VALUE);
      freedBelow = oldest;
      collected = true;
      blocked = false;
    } catch (IOException e) {
      blocked = !(e instanceof CollectionException failure && failure.isPassing());
      throw e;
    } finally {
      refused = false;
      working = false;
    }
  }
}
