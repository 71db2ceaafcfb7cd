package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.protocol.time.Backoff;

/** Repeats a compare-and-set on a file until it wins. Owned by the thread that has the turn. */
final class CommitRetries {
  private static final Duration FIRST_PAUSE = Duration.ofMillis(1);

  /** Short, because the writers who have lost most often must not also try least often. */
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(16);

  private static final int ABSENCE_IN_CONTESTS = 16;
  private static final Duration LONGEST_ABSENCE = Duration.ofMillis(400);

  /** One try, which begins any uploads that it needs in {@code blocks}. */
  interface Round {
    /** Says whether the contest is over. */
    boolean play(FileRegister.Base base, Uploads blocks) throws IOException;
  }

  private CommitRetries() {}

  static void run(SharedResources resources, FileRegister register, Round round)
      throws IOException {
    long firstLossNanos = 0;
    Backoff backoff = new Backoff(resources.scheduler(), FIRST_PAUSE, LONGEST_PAUSE);
    for (int lost = 1; !playOnce(resources, register, round); lost++) {
      // The first round may spend long on uploads, which is nobody else's doing.
      long now = resources.scheduler().nanoTime();
      firstLossNanos = lost == 1 ? now : firstLossNanos;
      if (now - firstLossNanos > Coares.DEFAULT_PATIENCE.toNanos()) {
        throw new ContentException(
            ContentException.Reason.CONTENDED,
            "other writers keep changing inode " + register.inode() + "; try again");
      }
      // A loss leaves a claim and the newest version in hand, and a pause would waste both.
      if (lost % 3 == 0) {
        pause(resources, backoff);
      }
    }
  }

  /**
   * Pauses a writer that has left a contest to merge. It will be back, and many who come back at
   * once mostly undo each other's claims.
   */
  static void standBack(SharedResources resources, Duration contest) throws IOException {
    Duration limit =
        Collections.min(List.of(contest.multipliedBy(ABSENCE_IN_CONTESTS), LONGEST_ABSENCE));
    pause(resources, new Backoff(resources.scheduler(), limit, limit));
  }

  private static void pause(SharedResources resources, Backoff backoff) throws IOException {
    resources.waiter().await(resources.scheduler().delay(backoff.next()));
  }

  private static boolean playOnce(SharedResources resources, FileRegister register, Round round)
      throws IOException {
    FileRegister.Base base = register.base();
    try (Uploads blocks = resources.blocks().uploads()) {
      return round.play(base, blocks);
    } catch (BlockMissingException e) {
      // The base may be so old that its index pages have been collected.
      if (!register.hasUnresolved()) {
        register.refresh();
      }
      if (register.hasUnresolved() || register.base().version().equals(base.version())) {
        throw e;
      }
      return false;
    }
  }
}
