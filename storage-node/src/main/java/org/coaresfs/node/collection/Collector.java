package org.coaresfs.node.collection;

import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;
import org.coaresfs.coares.Coares;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.protocol.time.Backoff;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.Transport;

/**
 * Drives rounds of collection from any node. It blocks the calling thread, and ends with {@link
 * InterruptedIOException} when its waiter does. It has no mutable state, and any number of drivers
 * may run at once: they take turns where they can, and otherwise abandon a round.
 */
public final class Collector {
  /**
   * What is garbage now was stamped in this epoch at the latest, and a round spares the epoch
   * before its own. The first round also settles genesis blocks for the second.
   */
  private static final int ROUNDS = 2;

  private static final int MAX_DISTURBANCES = 8;
  private static final int MAX_CUTS = 100;
  private static final Duration SESSION_PATIENCE = Duration.ofMinutes(2);
  private static final Duration TURN_PATIENCE = Duration.ofHours(1);

  private final Coares coares;
  private final MemberCalls calls;
  private final ViewConsensus consensus;
  private final Liveness liveness;
  private final CollectionLimits limits;
  private final Scratch scratch;

  /** A driver without scratch space. */
  public Collector(
      Coares coares,
      Transport transport,
      Scheduler scheduler,
      Waiter waiter,
      ViewConsensus consensus,
      Liveness liveness,
      CollectionLimits limits) {
    this(coares, transport, scheduler, waiter, consensus, liveness, limits, Scratch.NONE);
  }

  public Collector(
      Coares coares,
      Transport transport,
      Scheduler scheduler,
      Waiter waiter,
      ViewConsensus consensus,
      Liveness liveness,
      CollectionLimits limits,
      Scratch scratch) {
    this.coares = coares;
    this.calls = new MemberCalls(transport, scheduler, waiter);
    this.consensus = consensus;
    this.liveness = liveness;
    this.limits = limits;
    this.scratch = scratch;
  }

  /**
   * Frees everything that is garbage now, files that were just unlinked included.
   *
   * @param progress hears a line for the operator at each stage
   */
  public Freed collect(Consumer<String> progress) throws IOException {
    progress.accept("Waiting for mounts to let go of deleted files");
    liveness.awaitReclaims();
    return rounds(ROUNDS, progress);
  }

  /** Runs one round. It frees the garbage that was stamped before the previous round began. */
  public Freed round() throws IOException {
    return rounds(1, line -> {});
  }

  /** Fails as a round would if a member is away or a reconfiguration is pending. */
  public void requireReady() throws IOException {
    for (Member member : readView().members()) {
      calls.call(member, new Message.Probe(0), Message.Occupied.class);
    }
  }

  /** The index of the newest configuration that this node knows. */
  long configuration() {
    return coares.knownView().get().newest().index();
  }

  private Freed rounds(int wanted, Consumer<String> progress) throws IOException {
    long driver = calls.scheduler().randomLong();
    Backoff backoff =
        new Backoff(calls.scheduler(), Duration.ofMillis(200), Duration.ofSeconds(10));
    Freed freed = Freed.NOTHING;
    int disturbances = 0;
    for (int done = 0; done < wanted; ) {
      Round round = null;
      try {
        progress.accept("Collecting, round " + (done + 1) + " of " + wanted);
        round =
            new Round(
                coares, calls, consensus, liveness, limits, scratch, driver, nextEpoch(driver));
        round.run();
        if (++done == wanted) {
          round.refill();
        }
      } catch (CollectionException e) {
        if (!e.isPassing() || ++disturbances == MAX_DISTURBANCES) {
          throw e;
        }
        pause(backoff);
      }
      freed = round == null ? freed : freed.plus(round.freed());
    }
    return freed;
  }

  /** Has consensus decide the next epoch. A snapshot's cut that comes first only delays that. */
  private View nextEpoch(long driver) throws IOException {
    for (int cuts = 0; cuts < MAX_CUTS; cuts++) {
      View next = awaitTurn(driver).nextEpoch();
      View decided = calls.waiter().await(consensus.propose(next));
      coares.knownView().learn(decided);
      if (decided.equals(next)) {
        return next;
      } else if (decided.epoch() >= next.epoch() || decided.pending().isPresent()) {
        throw CollectionException.disturbed("another round or a reconfiguration came first");
      }
    }
    throw CollectionException.snapshotUnderWay();
  }

  /** Waits until a round may begin, and gives the view that it would follow. */
  private View awaitTurn(long driver) throws IOException {
    if (!calls.poll(() -> !isOccupied(readView(), driver), TURN_PATIENCE)) {
      throw CollectionException.blocked("another node keeps collecting; let it finish", null);
    }
    if (!calls.poll(() -> liveness.overview().cutOpen() == 0, TURN_PATIENCE)) {
      throw CollectionException.snapshotUnderWay();
    }
    View view = readView();
    // Mounts hear of an epoch from the nodes, and its driver may have died before it told any.
    for (Member member : view.members()) {
      calls.teach(member, view);
    }
    if (!calls.poll(() -> liveness.acknowledgedEpoch() >= view.epoch(), SESSION_PATIENCE)) {
      throw CollectionException.blocked(
          "a mount has not confirmed the blocks that it is writing; see that it reaches the nodes, or stop it",
          null);
    }
    return view;
  }

  private View readView() throws IOException {
    View view = calls.waiter().await(consensus.read());
    coares.knownView().learn(view);
    if (view.pending().isPresent()) {
      throw CollectionException.blocked(
          "a reconfiguration is under way; run 'gc' when 'status' shows that it is done", null);
    }
    return view;
  }

  private boolean isOccupied(View view, long driver) throws IOException {
    for (Member member : view.members()) {
      if (calls.call(member, new Message.Probe(driver), Message.Occupied.class).occupied()) {
        return true;
      }
    }
    return false;
  }

  private void pause(Backoff backoff) throws IOException {
    calls.waiter().await(calls.scheduler().delay(backoff.next()));
  }
}
