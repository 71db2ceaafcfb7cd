package org.coaresfs.node.command;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.StatusReport.Condition;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.time.Waiter;

/**
 * Waits until a commit succeeds and every voter that is up has applied what was committed at the
 * start, for as long as one of those that have not comes closer. It is used once, by one thread.
 */
final class VoterWait {
  /** Checking and opening a large snapshot shows no progress. */
  static final Duration STALL = Duration.ofMinutes(2);

  private static final Duration PAUSE = Duration.ofMillis(250);

  /** The volume and the time, as the wait sees them. */
  interface Lookout {
    Assessment assess() throws IOException;

    /** The size of a node's Raft files, or zero if it does not say. */
    long raftBytes(Member node) throws IOException;

    long nanoTime();

    void pause() throws IOException;
  }

  private final Lookout lookout;
  private final List<Member> justSeen;
  private final Map<Member, Long> mostApplied = new HashMap<>();
  private final Map<Member, Long> mostBytes = new HashMap<>();
  private OptionalLong target = OptionalLong.empty();

  /** Voters that were just seen are awaited even if they miss a question. */
  VoterWait(Lookout lookout, List<Member> justSeen) {
    this.justSeen = justSeen;
    this.lookout = lookout;
  }

  static VoterWait through(Survey survey, List<Member> justSeen) {
    return new VoterWait(
        new Lookout() {
          @Override
          public Assessment assess() throws IOException {
            return survey.assess();
          }

          @Override
          public long raftBytes(Member node) throws IOException {
            return Waiter.BLOCKING.await(
                survey
                    .peers()
                    .raftBytes(node)
                    .orTimeout(Survey.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                    .exceptionally(unknown -> 0L));
          }

          @Override
          public long nanoTime() {
            return survey.scheduler().nanoTime();
          }

          @Override
          public void pause() throws IOException {
            Waiter.BLOCKING.await(survey.scheduler().delay(PAUSE));
          }
        },
        justSeen);
  }

  /** Gives the assessment that ended the wait, or fails with the advice. */
  Assessment run(AdminListener listener, String advice) throws IOException {
    long progressNanos = lookout.nanoTime();
    while (true) {
      Assessment now = lookout.assess();
      Votes votes = now.votes();
      if (target.isEmpty() && votes.commit().isPresent()) {
        target = OptionalLong.of(votes.commit().get().change());
      }
      List<Votes.Voter> awaited = votes.voters().stream().filter(this::isAwaited).toList();
      if (votes.commit().isPresent() && awaited.isEmpty() && !missesOneJustSeen(now)) {
        List<Votes.Voter> voters = votes.voters().stream().map(this::atTarget).toList();
        return new Assessment(
            now.view(), now.sightings(), new Votes(votes.commit(), votes.seats(), voters));
      }
      for (Votes.Voter voter : awaited) {
        if (hasComeCloser(voter)) {
          progressNanos = lookout.nanoTime();
        }
      }
      String why =
          votes.commit().isEmpty() || awaited.isEmpty()
              ? String.join("; ", now.problems())
              : awaited.stream().map(Problems::of).collect(Collectors.joining("; "));
      if (lookout.nanoTime() - progressNanos > STALL.toNanos()) {
        throw AdminException.failed(
            "no progress for " + STALL.toSeconds() + " s: " + why + "; " + advice);
      }
      listener.progress(progress(why, awaited));
      lookout.pause();
    }
  }

  private boolean missesOneJustSeen(Assessment now) {
    return now.sightings().stream()
        .anyMatch(seen -> !seen.isUp() && justSeen.contains(seen.member()));
  }

  private boolean isAwaited(Votes.Voter voter) {
    return !atTarget(voter).condition().counts()
        && (voter.condition() != Condition.DOWN || justSeen.contains(voter.member()));
  }

  /** Under load, a voter may never be seen with the very latest change. */
  private Votes.Voter atTarget(Votes.Voter voter) {
    return voter.condition() == Condition.BEHIND && hasReachedTarget(voter)
        ? new Votes.Voter(voter.member(), Condition.CURRENT, voter.appliedChange())
        : voter;
  }

  private boolean hasReachedTarget(Votes.Voter voter) {
    return voter.appliedChange().orElse(-1) >= target.orElse(Long.MAX_VALUE);
  }

  /**
   * While a snapshot arrives, only the files grow. Only new highs count, and none past the target,
   * so that neither a transfer that begins again and again nor a busy log keeps the wait going.
   */
  private boolean hasComeCloser(Votes.Voter voter) throws IOException {
    if (hasReachedTarget(voter)) {
      return false;
    }
    boolean applied = raise(mostApplied, voter.member(), voter.appliedChange().orElse(0));
    boolean grown = raise(mostBytes, voter.member(), lookout.raftBytes(voter.member()));
    return applied || (grown && target.isPresent());
  }

  private static boolean raise(Map<Member, Long> highs, Member node, long value) {
    long before = highs.getOrDefault(node, 0L);
    highs.put(node, Math.max(before, value));
    return value > before;
  }

  private AdminReply.Progress progress(String why, List<Votes.Voter> awaited) {
    long total = target.orElse(0);
    long least =
        awaited.stream().mapToLong(voter -> voter.appliedChange().orElse(0)).min().orElse(total);
    return least < total
        ? new AdminReply.Progress("Waiting, since " + why, least, total)
        : new AdminReply.Progress("Waiting, since " + why, 0, 0);
  }
}
