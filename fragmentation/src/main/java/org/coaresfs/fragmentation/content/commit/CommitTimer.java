package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import java.time.Duration;
import org.coaresfs.fragmentation.content.resources.EvictionGuard;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits a file in the background once its writer pauses or its oldest change is due, and goes on
 * trying while that fails. Its monitor guards the times.
 */
public final class CommitTimer {
  private static final Logger LOG = LoggerFactory.getLogger(CommitTimer.class);

  private final SharedResources resources;
  private final Committer committer;
  private final EvictionGuard evictionGuard;

  /** Whether an alarm or a commit is under way. The file stays in memory for that long. */
  private boolean armed;

  private boolean failing;
  private long commitsSeen;
  private long firstChangeNanos;
  private long dueNanos;

  public CommitTimer(SharedResources resources, Committer committer, EvictionGuard evictionGuard) {
    this.resources = resources;
    this.committer = committer;
    this.evictionGuard = evictionGuard;
  }

  /**
   * Notes a change.
   *
   * @param moreExpected it emptied the file, as a save does first, so a pause does not commit it
   */
  public synchronized void changed(boolean moreExpected) {
    long now = resources.scheduler().nanoTime();
    if (!armed || commitsSeen != committer.commitsBegun()) {
      commitsSeen = committer.commitsBegun();
      firstChangeNanos = now;
    }
    if (!armed) {
      armed = true;
      evictionGuard.acquire();
      resources.scheduler().schedule(resources.settings().pause(), this::ring);
    }
    long deadline = firstChangeNanos + resources.settings().deadline().toNanos();
    long afterPause = now + resources.settings().pause().toNanos();
    dueNanos = moreExpected || deadline - afterPause < 0 ? deadline : afterPause;
  }

  /** Sees to it that a proposal which a failure has left unresolved does not stay so. */
  public void settleLater() {
    if (committer.register().hasUnresolved()) {
      changed(false);
    }
  }

  private synchronized void ring() {
    long now = resources.scheduler().nanoTime();
    if (committer.isSettled() || resources.commitExecutor().isStopped()) {
      armed = false;
      failing = false;
      evictionGuard.release();
    } else if (dueNanos - now > 0) {
      long wait = Math.min(dueNanos - now, resources.settings().pause().toNanos());
      resources.scheduler().schedule(Duration.ofNanos(wait), this::ring);
    } else {
      resources.commitExecutor().submit(this::commit);
    }
  }

  private void commit() {
    Duration pause = resources.settings().deadline();
    try {
      committer.commitUnattended();
      pause = Duration.ZERO;
    } catch (IOException e) {
      warnOnce(e);
    } finally {
      resources.scheduler().schedule(pause, this::ring);
    }
  }

  private synchronized void warnOnce(IOException failure) {
    if (!failing) {
      failing = true;
      LOG.warn("inode {} could not be committed: {}", committer.inode(), failure.getMessage());
    }
  }
}
