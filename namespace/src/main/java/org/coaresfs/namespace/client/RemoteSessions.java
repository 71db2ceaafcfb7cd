package org.coaresfs.namespace.client;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.LockOutcome;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.protocol.codec.Decoder;

/** Sessions and locks, through the leader. */
record RemoteSessions(Operations operations) implements Sessions {
  @Override
  public CompletableFuture<Long> renew(Renewal renewal) {
    return operations.submit(new Command.Renew(renewal), Decoder::natural);
  }

  @Override
  public CompletableFuture<List<Orphan>> orphansAfter(Orphan last) {
    return operations.ask(
        new Query.OrphansAfter(last), in -> in.list(Query.MAX_INODES, Orphan::read));
  }

  @Override
  public CompletableFuture<Boolean> anyOfFirstRelease() {
    return operations.ask(new Query.AnyOfFirstRelease(), Decoder::bool);
  }

  @Override
  public CompletableFuture<Long> end(SessionId session) {
    return operations.submit(new Command.EndSession(session), Decoder::natural);
  }

  @Override
  public CompletableFuture<LockOutcome> setLock(SessionId session, InodeId inode, FileLock lock) {
    return operations.submit(
        new Command.SetLock(inode, new HeldLock(session, lock)), LockOutcome::read);
  }

  @Override
  public CompletableFuture<Optional<HeldLock>> testLock(
      SessionId session, InodeId inode, FileLock lock) {
    return operations.ask(
        new Query.TestLock(inode, new HeldLock(session, lock)), in -> in.optional(HeldLock::read));
  }

  @Override
  public CompletableFuture<Long> fenced(InodeId inode, long lockIndex) {
    return operations.submit(new Command.Fenced(inode, lockIndex), Decoder::natural);
  }
}
