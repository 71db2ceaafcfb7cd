package org.coaresfs.namespace.client;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.namespace.leases.FileLock;
import org.coaresfs.namespace.leases.HeldLock;
import org.coaresfs.namespace.leases.LeaseId;
import org.coaresfs.namespace.leases.Leases;
import org.coaresfs.namespace.leases.LockOutcome;
import org.coaresfs.namespace.leases.Renewal;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.protocol.codec.Decoder;

/** Leases and locks, through the leader. */
record RemoteLeases(Operations operations) implements Leases {
  @Override
  public CompletableFuture<Long> renew(Renewal renewal) {
    return operations.submit(new Command.Renew(renewal), Decoder::natural);
  }

  @Override
  public CompletableFuture<Long> end(LeaseId lease) {
    return operations.submit(new Command.EndLease(lease), Decoder::natural);
  }

  @Override
  public CompletableFuture<LockOutcome> setLock(LeaseId lease, InodeId inode, FileLock lock) {
    return operations.submit(
        new Command.SetLock(inode, new HeldLock(lease, lock)), LockOutcome::read);
  }

  @Override
  public CompletableFuture<Optional<HeldLock>> testLock(
      LeaseId lease, InodeId inode, FileLock lock) {
    return operations.ask(
        new Query.TestLock(inode, new HeldLock(lease, lock)), in -> in.optional(HeldLock::read));
  }

  @Override
  public CompletableFuture<Long> fenced(InodeId inode, long lockIndex) {
    return operations.submit(new Command.Fenced(inode, lockIndex), Decoder::natural);
  }
}
