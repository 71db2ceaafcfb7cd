package org.coaresfs.filesystem.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.coaresfs.fragmentation.content.LockHolder;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.protocol.time.Waiter;

/**
 * The programs of this host that hold locks. A lock on one file often guards others, such as a
 * journal, so a program that has lost one may change nothing until it has let go of it.
 *
 * <p>A program is the process that locked, the one that opened the descriptor, as a shell does for
 * {@code flock 9}, and their descendants. Once both have ended it is their process group, and any
 * daemon that still has the locked file open. The monitor guards the maps and the counts.
 */
public final class LockingPrograms {
  /** Who takes a lock: a process, through a descriptor that a thread has opened. */
  public record Taker(int process, Object descriptor, int openingThread) {}

  private record Identity(int locker, int opener, int group, Session session) {}

  private record Held(Object descriptor, Program program) {}

  private record WhileLocked(List<Program> holders) implements Permit {
    @Override
    public CompletableFuture<?> check() {
      return CompletableFuture.allOf(
          holders.stream().map(Program::checkSession).toArray(CompletableFuture<?>[]::new));
    }

    /** Holders that pass the check all have the client's one live session. */
    @Override
    public OptionalLong session() {
      return OptionalLong.of(holders.get(0).identity.session().id().value());
    }
  }

  private final class Program implements LockHolder {
    private final Identity identity;
    private volatile int locks;
    private final AtomicLong fence = new AtomicLong();

    /** Whether it let go of a lock that the group has not confirmed to be good until then. */
    private volatile boolean unconfirmed;

    Program(Identity identity) {
      this.identity = identity;
    }

    @Override
    public boolean isHolding() {
      return locks > 0 && !identity.session().isLost();
    }

    @Override
    public boolean hasReleased() {
      return locks == 0 && !unconfirmed;
    }

    @Override
    public boolean hasLost() throws IOException {
      return !hasReleased() && !waiter.await(keeper.isAlive(identity.session()));
    }

    @Override
    public long fence() {
      return fence.get();
    }

    CompletableFuture<Boolean> checkSession() {
      return keeper
          .isAlive(identity.session())
          .thenCompose(alive -> alive ? completedFuture(true) : failedFuture(refusal()));
    }

    ErrnoException refusal() {
      return new ErrnoException(
          Errno.EIO,
          "a lock of process "
              + identity.locker()
              + " ended with the session, so it may change nothing until it closes that file");
    }
  }

  private final SessionKeeper keeper;
  private final Waiter waiter;
  private final Function<Integer, Ancestry> ancestries;
  private final Function<Integer, Set<InodeId>> descriptors;
  private final Map<InodeId, Map<LockOwner, Held>> held = new HashMap<>();
  private final Map<Identity, Program> programs = new LinkedHashMap<>();
  private volatile List<Program> snapshot = List.of();

  public LockingPrograms(
      SessionKeeper keeper,
      Waiter waiter,
      Function<Integer, Ancestry> ancestries,
      Function<Integer, Set<InodeId>> descriptors) {
    this.descriptors = descriptors;
    this.keeper = keeper;
    this.waiter = waiter;
    this.ancestries = ancestries;
  }

  /**
   * Lets a thread make a change, and gives the holders that it is part of.
   *
   * @throws ErrnoException with {@code EIO} if one of them has lost a lock
   */
  public List<LockHolder> admit(int threadId) throws IOException {
    return List.copyOf(admitted(threadId));
  }

  /** The same for a change of a name, which a cut may hold back until the locks are gone. */
  public Permit permit(int threadId) throws IOException {
    List<Program> own = admitted(threadId);
    return own.isEmpty() ? Permit.ALWAYS : new WhileLocked(own);
  }

  /**
   * The fence that a file must have before the thread looks at it, if that is above the given one.
   * A former holder of one of its locks may have a commit to any file on its way.
   */
  public OptionalLong fenceAbove(long present, int threadId) {
    return snapshot.stream()
        .filter(program -> program.isHolding() && program.fence() > present)
        .filter(program -> includes(program, threadId, ancestries.apply(threadId)))
        .mapToLong(Program::fence)
        .max();
  }

  private List<Program> admitted(int threadId) throws IOException {
    List<Program> all = snapshot;
    if (all.isEmpty()) {
      return List.of();
    }
    Ancestry caller = ancestries.apply(threadId);
    List<Program> own =
        all.stream().filter(program -> includes(program, threadId, caller)).toList();
    for (Program program : own) {
      if (program.hasLost()) {
        throw program.refusal();
      }
    }
    return own;
  }

  /** Notes a lock on a file that has this fence. */
  public void granted(InodeId inode, LockOwner owner, Taker taker, Session session, long fence) {
    // A flock comes with the id of its thread.
    Ancestry locking = ancestries.apply(taker.process());
    int locker = locking.processOr(taker.process());
    int opener = ancestries.apply(taker.openingThread()).processOr(locker);
    Identity identity = new Identity(locker, opener, locking.group(), session);
    synchronized (this) {
      Program program = programs.computeIfAbsent(identity, Program::new);
      program.fence.accumulateAndGet(fence, Math::max);
      count(program, 1);
      Held before =
          held.computeIfAbsent(inode, id -> new HashMap<>())
              .put(owner, new Held(taker.descriptor(), program));
      if (before != null && before.program() != program) {
        end(before, false);
      } else if (before != null) {
        count(program, -1);
      }
    }
  }

  /** The group knows no lock of the owner on the file. If that is by a loss, it stays on record. */
  public synchronized void unlocked(InodeId inode, LockOwner owner) {
    Held lock = held.getOrDefault(inode, Map.of()).get(owner);
    if (lock != null && !lock.program().identity.session().isLost()) {
      remove(inode, owner, true);
    }
  }

  /** The owner no longer counts on any lock on the file. */
  public synchronized void letGo(InodeId inode, LockOwner owner) {
    remove(inode, owner, false);
  }

  /** The same, for every owner that locked through a descriptor that is gone. */
  public synchronized void closed(InodeId inode, Object descriptor) {
    Map.copyOf(held.getOrDefault(inode, Map.of()))
        .forEach(
            (owner, lock) -> {
              if (lock.descriptor().equals(descriptor)) {
                remove(inode, owner, false);
              }
            });
  }

  private boolean includes(Program program, int threadId, Ancestry caller) {
    Identity identity = program.identity;
    return isAncestor(identity, threadId, caller)
        || (!caller.hasEnded()
            && ancestries.apply(identity.locker()).hasEnded()
            && ancestries.apply(identity.opener()).hasEnded()
            && ((caller.group() != 0 && caller.group() == identity.group())
                || descriptors.apply(threadId).stream()
                    .anyMatch(inode -> hasInherited(program, inode, threadId, caller))));
  }

  /** Processes that the mount cannot see all have the id 0, and count as one. */
  private static boolean isAncestor(Identity program, int threadId, Ancestry caller) {
    return threadId == program.locker()
        || caller.processes().contains(program.locker())
        || caller.processes().contains(program.opener());
  }

  /** Whoever has taken a lock on the file itself has it open for that. */
  private synchronized boolean hasInherited(
      Program program, InodeId inode, int threadId, Ancestry caller) {
    List<Program> holders =
        held.getOrDefault(inode, Map.of()).values().stream().map(Held::program).toList();
    return holders.contains(program)
        && holders.stream().noneMatch(each -> isAncestor(each.identity, threadId, caller));
  }

  private void remove(InodeId inode, LockOwner owner, boolean confirmed) {
    Map<LockOwner, Held> owners = held.get(inode);
    Held lock = owners == null ? null : owners.remove(owner);
    if (owners != null && lock != null) {
      end(lock, confirmed);
      if (owners.isEmpty()) {
        held.remove(inode);
      }
    }
  }

  private void end(Held lock, boolean confirmed) {
    if (!confirmed) {
      lock.program().unconfirmed = true;
    }
    count(lock.program(), -1);
  }

  private void count(Program program, int change) {
    int locks = program.locks + change;
    program.locks = locks;
    if (locks == 0) {
      programs.remove(program.identity);
    }
    if (programs.size() != snapshot.size()) {
      snapshot = List.copyOf(programs.values());
    }
  }
}
