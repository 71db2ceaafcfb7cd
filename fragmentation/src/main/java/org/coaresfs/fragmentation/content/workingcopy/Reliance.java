package org.coaresfs.fragmentation.content.workingcopy;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.LockHolder;
import org.jspecify.annotations.Nullable;

/**
 * The locks that changes rely on.
 *
 * @param guard this client's oldest lock on the file itself
 * @param holders programs that wrote while they held locks on any file
 */
public record Reliance(@Nullable LockGuard guard, List<LockHolder> holders) {
  public static final Reliance NONE = new Reliance(null, List.of());

  /** Whether the changes may still be committed, over a version with this fence. */
  public boolean holdsAt(long fence) throws IOException {
    return !hasLoser() && (guard == null || guard.survives(fence));
  }

  /** Fails if one of the programs has lost its locks. */
  public void checkHolders() throws IOException {
    if (hasLoser()) {
      throw new ContentException(
          ContentException.Reason.LOCK_LOST, "the writer's lock has ended with its session");
    }
  }

  /** The fence for the changes' commit over a version that has this one. */
  public long fenceOver(long present) {
    return holders.stream().mapToLong(LockHolder::fence).reduce(present, Math::max);
  }

  public Reliance and(Reliance later) {
    if (later.holders.isEmpty() && (guard != null || later.guard == null)) {
      return this;
    }
    return new Reliance(
        guard != null ? guard : later.guard,
        Stream.concat(holders.stream(), later.holders.stream())
            .filter(holder -> !holder.hasReleased())
            .distinct()
            .toList());
  }

  Reliance withGuard(@Nullable LockGuard lock) {
    return new Reliance(lock, holders);
  }

  /** What a change relies on that is made now. */
  Reliance stillHeld() {
    return holders.isEmpty()
        ? this
        : new Reliance(guard, holders.stream().filter(LockHolder::isHolding).toList());
  }

  private boolean hasLoser() throws IOException {
    for (LockHolder holder : holders) {
      if (holder.hasLost()) {
        return true;
      }
    }
    return false;
  }
}
