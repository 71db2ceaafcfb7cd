package org.coaresfs.node.scrub;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.node.peer.ScrubStep;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.time.Waiter;

/**
 * This node's part in the {@code scrub} command. The node keeps its own place, so that whoever runs
 * the command next goes on from there. This object's monitor orders the changes of that note.
 */
public final class CommandedScrub {
  /** What was checked longer ago says too little about the disk now. */
  private static final Duration LONGEST_BREAK = Duration.ofDays(1);

  private static final Bytes NOTE = Bytes.utf8("scrub-command");

  /** What an unfinished pass has found, and when it took its last step. */
  private record Pass(long steppedAtMillis, ScrubStep sums) {}

  private final Scrubber scrubber;
  private final RegisterStore notes;
  private final Clock clock;

  public CommandedScrub(Scrubber scrubber, Clock clock) {
    this.scrubber = scrubber;
    this.notes = scrubber.stores().notes();
    this.clock = clock;
  }

  /** Takes a step. The first step of a pass is all that an unfinished one has done, if any has. */
  public ScrubStep step(Optional<FragmentId> after) throws IOException {
    Optional<Pass> unfinished =
        after.isEmpty() ? load().filter(this::isWorthResuming) : Optional.empty();
    if (unfinished.isPresent()) {
      return unfinished.get().sums();
    }
    ScrubStep step = scrubber.step(after);
    note(after, step);
    return step;
  }

  private boolean isWorthResuming(Pass pass) {
    Duration rested = Duration.ofMillis(clock.millis() - pass.steppedAtMillis()).abs();
    return pass.sums().spansSteps() && rested.compareTo(LONGEST_BREAK) < 0;
  }

  /** The next step syncs the note. Of two commands at once, the one that is ahead moves it. */
  private synchronized void note(Optional<FragmentId> after, ScrubStep step) throws IOException {
    if (step.last().isEmpty()) {
      notes.write(List.of(RegisterStore.Change.delete(NOTE)));
      // Otherwise a crash could bring back a finished pass, and the next one would skip its part.
      Waiter.BLOCKING.await(notes.sync());
      return;
    }
    Optional<ScrubStep> before =
        after.isEmpty()
            ? Optional.of(ScrubStep.NOTHING)
            : load().map(Pass::sums).filter(sums -> sums.last().equals(after));
    if (before.isPresent()) {
      Encoder out = new Encoder().signed(clock.millis());
      before.get().then(step).write(out);
      notes.write(List.of(RegisterStore.Change.put(NOTE, out.toBytes())));
    }
  }

  private Optional<Pass> load() throws IOException {
    return notes
        .get(NOTE)
        .map(bytes -> Decoder.decode(bytes, in -> new Pass(in.signed(), ScrubStep.read(in))));
  }
}
