package org.coaresfs.node.collection;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Marks and sweeps in an epoch that has just been decided. Owned by one thread. */
final class Round {
  private static final Logger LOG = LoggerFactory.getLogger(Round.class);
  private static final int MAX_UNSETTLED = 1 << 16;
  private static final int SETTLE_LANES = 8;
  private static final int MAX_INCOMPLETE = 1024;
  private static final int SWEPT_TOGETHER = 1 << 16;

  private final Coares coares;
  private final MemberCalls calls;
  private final RoundCalls inView;
  private final Liveness liveness;
  private final CollectionLimits limits;
  private final Scratch scratch;
  private final long driver;
  private final View view;
  private final List<Member> members;
  private final Set<Long> unsettled = new LinkedHashSet<>();
  private final List<Long> incomplete = new ArrayList<>();
  private Freed freed = Freed.NOTHING;

  /** Also read by the timer that sends heartbeats. */
  private volatile boolean over;

  Round(
      Coares coares,
      MemberCalls calls,
      ViewConsensus consensus,
      Liveness liveness,
      CollectionLimits limits,
      Scratch scratch,
      long driver,
      View view) {
    this.coares = coares;
    this.calls = calls;
    this.inView = new RoundCalls(calls, consensus, view);
    this.liveness = liveness;
    this.limits = limits;
    this.scratch = scratch;
    this.driver = driver;
    this.view = view;
    this.members = view.current().members();
  }

  /** What has been removed, also if the round was abandoned. */
  Freed freed() {
    return freed;
  }

  void run() throws IOException {
    Message.Finish finish = new Message.Finish(view.epoch());
    heartbeat();
    try {
      for (Member member : members) {
        calls.teach(member, view);
      }
      markAndSweep();
      settle();
      for (Member member : members) {
        calls.call(member, finish, Message.Done.class);
      }
    } catch (IOException e) {
      members.forEach(member -> calls.hint(member, finish));
      if (e instanceof CollectionException) {
        // An index that could not be read may belong to an outdated copy.
        settle();
      }
      throw e;
    } finally {
      over = true;
    }
  }

  /**
   * Copies live blocks to the nodes that the sweep found without them. A node that missed a
   * writer's restamping loses its copy to a sweep, and repair, which follows puts, never hears of
   * that. The copies are stamped afresh, so this belongs after the last of a series of rounds.
   */
  void refill() throws InterruptedIOException {
    if (incomplete.isEmpty()) {
      return;
    }
    try {
      Set<BlockId> ids = new TreeSet<>();
      for (Member member : members) {
        ids.addAll(calls.call(member, new Message.Name(incomplete), Message.Named.class).blocks());
      }
      for (List<BlockId> batch : Futures.batches(List.copyOf(ids), WriteOnceBlocks.BATCH)) {
        calls.waiter().await(coares.blocks().move(batch));
      }
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      LOG.warn("Some blocks stay below full redundancy until a later round: {}", e.getMessage());
    }
  }

  private void heartbeat() {
    if (!over) {
      members.forEach(member -> calls.hint(member, new Message.Working(driver, view.epoch())));
      calls.scheduler().schedule(Occupancy.HEARTBEAT, this::heartbeat);
    }
  }

  /** One pass, unless the marks fit neither memory nor scratch space. */
  private void markAndSweep() throws IOException {
    long covered = -1;
    while (covered < Long.MAX_VALUE) {
      try (Runs runs = new Runs(scratch, driver + view.epoch() + covered)) {
        Marks marks = new Marks(covered + 1, limits.marks(), runs);
        mark(marks, covered < 0);
        for (Merge merge = marks.merge(); merge.hasNext(); ) {
          sweep(merge.next(Math.min(limits.marks(), SWEPT_TOGETHER)));
        }
        covered = marks.last();
      }
    }
  }

  private void sweep(MarkRange range) throws IOException {
    Sweeper sweeper = new Sweeper(inView, range, limits.batch());
    for (Member member : members) {
      sweeper.sweep(member, more -> freed = freed.plus(more));
    }
    sweeper
        .incomplete(view.current().scheme())
        .limit(MAX_INCOMPLETE - incomplete.size())
        .forEach(incomplete::add);
  }

  /** Marks from every copy of a genesis block: even one that a single node has may yet be read. */
  private void mark(Marks marks, boolean firstPass) throws IOException {
    Tally tally = new Tally(Tally.CAPACITY);
    Marker marker = new Marker(marks, tally, Tally.Keeper.FILE, coares.blocks(), calls.waiter());
    PastMarker past = new PastMarker(liveness, calls, coares.blocks(), marks, tally);
    boolean hasUndo = liveness.overview().settings().hasUndo();
    Snapshots snapshots = new Snapshots(inView, limits.batch(), hasUndo);
    for (List<Snapshots.File> files = snapshots.next();
        !files.isEmpty();
        files = snapshots.next()) {
      List<Long> inodes = files.stream().map(Snapshots.File::inode).toList();
      Set<Long> kept = hasUndo ? liveness.keptAmong(inodes) : Set.of();
      Set<Long> reclaimed = liveness.reclaimedAmong(inodes);
      for (Snapshots.File file : files) {
        if (reclaimed.contains(file.inode())) {
          continue;
        }
        noteIfUnsettled(file);
        if (kept.contains(file.inode())) {
          tally.addGenesis(file.length(), Tally.Keeper.HISTORY);
          for (Bytes version : file.versions()) {
            past.markKept(file.inode(), version);
          }
        } else {
          tally.addGenesis(file.length(), Tally.Keeper.FILE);
          marker.mark(file);
        }
      }
      if (firstPass) {
        forget(files.stream().filter(file -> reclaimed.contains(file.inode())).toList());
      }
    }
    if (past.markRest() && hasUndo && firstPass) {
      account(tally);
    }
  }

  /** A Raft group that is out of space must not keep the sweep from making some. */
  private void account(Tally tally) throws InterruptedIOException {
    try {
      liveness.account(tally::usage);
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      LOG.warn("'status' shows the space of an earlier round: {}", e.getMessage());
    }
  }

  private void forget(List<Snapshots.File> files) throws IOException {
    for (Member member : members) {
      List<Long> inodes =
          files.stream()
              .filter(file -> file.copies().containsKey(member))
              .map(Snapshots.File::inode)
              .toList();
      if (!inodes.isEmpty()) {
        calls.call(member, new Message.Forget(inodes), Message.Done.class);
        freed = freed.plus(new Freed(0, 0, inodes.size()));
      }
    }
  }

  private void noteIfUnsettled(Snapshots.File file) {
    List<Bytes> versions = file.versions();
    boolean lacking =
        file.copies().size() < view.current().scheme().n() && !versions.get(0).isEmpty();
    if ((lacking || versions.size() > 1) && unsettled.size() < MAX_UNSETTLED) {
      unsettled.add(file.inode());
    }
  }

  /**
   * An outdated copy, or the half-done put of a dead writer, would keep its blocks for ever.
   * Putting the latest version again replaces it in time for the next round.
   */
  private void settle() throws InterruptedIOException {
    try {
      calls
          .waiter()
          .await(
              Futures.forEach(
                  unsettled,
                  SETTLE_LANES,
                  inode -> coares.strict(RegisterKey.of(inode)).rewrite()));
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      LOG.warn("Outdated genesis blocks keep some space until a later round: {}", e.getMessage());
    } finally {
      unsettled.clear();
    }
  }
}
