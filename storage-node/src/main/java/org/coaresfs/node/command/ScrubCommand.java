package org.coaresfs.node.command;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.StatusText;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.node.peer.ScrubStep;
import org.coaresfs.node.work.Throttle;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/** Steps every member through its fragments, all members at once. */
public record ScrubCommand(Peers peers, KnownView known, Supplier<Throttle> throttles) {
  public List<String> run(AdminListener listener) throws IOException {
    List<Member> members = known.get().members();
    List<CompletableFuture<Long>> counts =
        members.stream()
            .map(
                member ->
                    peers
                        .report(member)
                        .handle(
                            (report, failure) ->
                                failure == null ? report.blocks().fragments() : 0L))
            .toList();
    long total =
        Waiter.BLOCKING.await(Futures.collect(counts)).stream().mapToLong(Long::longValue).sum();
    AtomicLong done = new AtomicLong();
    LongConsumer progress =
        more ->
            listener.progress(
                new AdminReply.Progress("Scrubbing", Math.min(total, done.addAndGet(more)), total));
    List<CompletableFuture<ScrubStep>> passes =
        members.stream().map(member -> pass(member, progress, listener)).toList();
    ScrubStep sums = ScrubStep.NOTHING;
    Absentees absentees = new Absentees("scrubbed");
    for (int i = 0; i < members.size(); i++) {
      try {
        sums = sums.then(Waiter.BLOCKING.await(passes.get(i)));
      } catch (NodeException e) {
        absentees.add(members.get(i), e);
      }
    }
    return conclude(sums, absentees, listener);
  }

  private CompletableFuture<ScrubStep> pass(
      Member member, LongConsumer progress, AdminListener listener) {
    Throttle throttle = throttles.get();
    AtomicReference<ScrubStep> sums = new AtomicReference<>(ScrubStep.NOTHING);
    return Futures.repeat(
            () ->
                peers
                    .scrub(member, requireNonNull(sums.get()).last())
                    .thenCompose(
                        step -> {
                          sums.accumulateAndGet(step, ScrubStep::then);
                          progress.accept(step.fragments());
                          if (step.spansSteps()) {
                            listener.notice(
                                member.address()
                                    + " goes on with an earlier scrub, which has checked "
                                    + step.fragments()
                                    + " copies.");
                            return CompletableFuture.completedFuture(true);
                          }
                          return throttle
                              .spent(step.bytes())
                              .thenApply(rested -> step.last().isPresent());
                        }))
        .thenApply(finished -> requireNonNull(sums.get()));
  }

  private static List<String> conclude(
      ScrubStep sums, Absentees absentees, AdminListener listener) {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Checked "
            + sums.fragments()
            + " copies ("
            + StatusText.size(sums.bytes())
            + "): "
            + sums.damaged()
            + " damaged, "
            + sums.mended()
            + " mended.");
    lines.addAll(absentees.lines());
    if (sums.mended() < sums.damaged()) {
      lines.forEach(listener::notice);
      throw AdminException.failed(
          (sums.damaged() - sums.mended())
              + " damaged copies could not be mended from the other nodes;"
              + " see that every member is up and has space, and run 'scrub' again");
    }
    return lines;
  }
}
