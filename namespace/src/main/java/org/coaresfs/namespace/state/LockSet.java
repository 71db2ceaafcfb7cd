package org.coaresfs.namespace.state;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The locks on one file. One owner's locks never overlap, and those of one mode that touch are one
 * lock.
 *
 * @param fenceAfter the index at which a session last ran out with locks here, until that is
 *     fenced; else 0
 */
record LockSet(List<HeldLock> locks, long fenceAfter) {
  static final LockSet EMPTY = new LockSet(List.of(), 0);

  /** The most locks that a file may have. */
  static final int MAX_LOCKS = 16_384;

  Optional<HeldLock> obstacle(HeldLock wanted) {
    return locks.stream()
        .filter(held -> conflicts(held, wanted))
        .min(Comparator.comparingLong(held -> held.lock().first()));
  }

  boolean hasOwner(HeldLock of) {
    return locks.stream().anyMatch(held -> sameOwner(held, of));
  }

  boolean hasSession(SessionId session) {
    return locks.stream().anyMatch(held -> held.session().equals(session));
  }

  /** The locks once the owner's range has the wanted mode. */
  LockSet with(HeldLock wanted) {
    FileLock range = wanted.lock();
    FileLock joined = range;
    List<HeldLock> next = new ArrayList<>();
    for (HeldLock held : locks) {
      FileLock lock = held.lock();
      if (!sameOwner(held, wanted)
          || lock.first() - 1 > range.last()
          || range.first() - 1 > lock.last()) {
        next.add(held);
      } else if (lock.mode() == range.mode()) {
        joined =
            joined.over(
                Math.min(joined.first(), lock.first()), Math.max(joined.last(), lock.last()));
      } else {
        if (lock.first() < range.first()) {
          next.add(new HeldLock(held.session(), lock.over(lock.first(), range.first() - 1)));
        }
        if (lock.last() > range.last()) {
          next.add(new HeldLock(held.session(), lock.over(range.last() + 1, lock.last())));
        }
      }
    }
    if (range.mode() != FileLock.Mode.UNLOCKED) {
      next.add(new HeldLock(wanted.session(), joined));
    }
    return new LockSet(next, fenceAfter);
  }

  private static boolean sameOwner(HeldLock one, HeldLock other) {
    return one.session().equals(other.session()) && one.lock().owner().equals(other.lock().owner());
  }

  private static boolean conflicts(HeldLock held, HeldLock wanted) {
    FileLock one = held.lock();
    FileLock other = wanted.lock();
    return other.mode() != FileLock.Mode.UNLOCKED
        && (one.mode() == FileLock.Mode.EXCLUSIVE || other.mode() == FileLock.Mode.EXCLUSIVE)
        && one.owner().flock() == other.owner().flock()
        && one.first() <= other.last()
        && other.first() <= one.last()
        && !sameOwner(held, wanted);
  }

  static LockSet read(Decoder in) {
    return new LockSet(in.list(MAX_LOCKS, HeldLock::read), in.natural());
  }

  void write(Encoder out) {
    out.list(locks, HeldLock::write).varint(fenceAfter);
  }
}
