package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits a file in the background once its writer pauses or its oldest change is due, and goes on
 * trying while that fails. Its monitor guards the times.
 */
final class CommitTimer {
  private static final Logger LOG = LoggerFactory.getLogger(CommitTimer.class);

  private final Context context;
  private final Committer committer;
  private final Pin pin;

  /** Whether an alarm or a commit is under way. The file is pinned for that long. */
  private boolean armed;

  private boolean failing;
  private long commitsSeen;
  private long firstChangeNanos;
  private long dueNanos;

  CommitTimer(Context context, Committer committer, Pin pin) {
    this.context = context;
    this.committer = committer;
    this.pin = pin;
  }

  /**
   * Notes a change.
   *
   * @param moreExpected it emptied the file, as a save does first, so a pause does not commit it
   */
  synchronized void changed(boolean moreExpected) {
    long now = context.scheduler().nanoTime();
    if (!armed || commitsSeen != committer.commitsBegun()) {
      commitsSeen = committer.commitsBegun();
      firstChangeNanos = now;
    }
    if (!armed) {
      armed = true;
      pin.acquire();
      context.scheduler().schedule(context.settings().pause(), this::ring);
    }
    long deadline = firstChangeNanos + context.settings().deadline().toNanos();
    long afterPause = now + context.settings().pause().toNanos();
    dueNanos = moreExpected || deadline - afterPause < 0 ? deadline : afterPause;
  }

  /** Sees to it that a proposal which a failure has left unresolved does not stay so. */
  void settleLater() {
    if (committer.register().hasUnresolved()) {
      changed(false);
    }
  }

  private synchronized void ring() {
    long now = context.scheduler().nanoTime();
    if (committer.isSettled() || context.commitLanes().isStopped()) {
      armed = false;
      failing = false;
      pin.release();
    } else if (dueNanos - now > 0) {
      long wait = Math.min(dueNanos - now, context.settings().pause().toNanos());
      context.scheduler().schedule(Duration.ofNanos(wait), this::ring);
    } else {
      context.commitLanes().submit(this::commit);
    }
  }

  private void commit() {
    Duration pause = context.settings().deadline();
    try {
      committer.commitUnattended();
      pause = Duration.ZERO;
    } catch (IOException e) {
      warnOnce(e);
    } finally {
      context.scheduler().schedule(pause, this::ring);
    }
  }

  private synchronized void warnOnce(IOException failure) {
    if (!failing) {
      failing = true;
      LOG.warn("inode {} could not be committed: {}", committer.inode(), failure.getMessage());
    }
  }
}
