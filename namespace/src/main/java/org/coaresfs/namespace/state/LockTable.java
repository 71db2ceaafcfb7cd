package org.coaresfs.namespace.state;

import java.io.IOException;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.LockOutcome;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.protocol.codec.Bytes;

/** The locks of all files. */
record LockTable(Transaction transaction) {
  LockSet of(InodeId inode) throws IOException {
    return transaction.get(Table.LOCKS.key(inode.value()), LockSet::read).orElse(LockSet.EMPTY);
  }

  LockOutcome set(InodeId inode, HeldLock wanted) throws IOException {
    FileLock lock = wanted.lock();
    NameChanges.refuseIf(
        lock.mode() != FileLock.Mode.UNLOCKED && new Tree(transaction).find(inode).isEmpty(),
        Errno.ENOENT);
    LockSet locks = of(inode);
    boolean granted = locks.obstacle(wanted).isEmpty();
    if (granted) {
      locks = locks.with(wanted);
    } else if (lock.owner().flock()) {
      // Otherwise two holders of a shared flock who both want it alone would wait for ever.
      locks =
          locks.with(
              new HeldLock(
                  wanted.session(), FileLock.wholeFile(lock.owner(), FileLock.Mode.UNLOCKED, 0)));
    }
    NameChanges.refuseIf(locks.locks().size() > LockSet.MAX_LOCKS, Errno.ENOLCK);
    save(inode, locks);
    Bytes marker = Table.LOCKED.key(wanted.session().value(), inode.value());
    if (locks.hasSession(wanted.session())) {
      transaction.put(marker, Bytes.EMPTY);
    } else {
      transaction.delete(marker);
    }
    return new LockOutcome(
        granted, transaction.counters().index, locks.fenceAfter() != 0, locks.hasOwner(wanted));
  }

  void fenced(InodeId inode, long lockIndex) throws IOException {
    LockSet locks = of(inode);
    if (lockIndex > locks.fenceAfter()) {
      save(inode, new LockSet(locks.locks(), 0));
    }
  }

  /**
   * Frees a session's locks. Its client may have a put under way, so the next holder must fence.
   */
  void release(SessionId session) throws IOException {
    for (Store.Row marker :
        transaction.scan(
            Table.LOCKED.key(session.value(), 0),
            Table.LOCKED.key(session.value(), -1),
            Integer.MAX_VALUE)) {
      InodeId inode = new InodeId(Table.second(marker.key()));
      LockSet locks = of(inode);
      if (locks.hasSession(session)) {
        save(
            inode,
            new LockSet(
                locks.locks().stream().filter(held -> !held.session().equals(session)).toList(),
                transaction.counters().index));
      }
      transaction.delete(marker.key());
    }
  }

  private void save(InodeId inode, LockSet locks) {
    if (locks.equals(LockSet.EMPTY)) {
      transaction.delete(Table.LOCKS.key(inode.value()));
    } else {
      transaction.put(Table.LOCKS.key(inode.value()), locks::write);
    }
  }
}
