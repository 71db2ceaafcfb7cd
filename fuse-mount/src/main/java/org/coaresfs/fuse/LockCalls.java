package org.coaresfs.fuse;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.LockAttempt;
import org.coaresfs.filesystem.LockRange;
import org.coaresfs.fuse.lowlevel.Operations;
import org.coaresfs.fuse.lowlevel.Operations.LockType;
import org.coaresfs.fuse.lowlevel.Operations.Locking;
import org.coaresfs.fuse.lowlevel.Operations.Pending;
import org.coaresfs.fuse.lowlevel.Operations.Range;
import org.coaresfs.namespace.sessions.LockOwner;

/** Locks of all three kinds. One is granted only after the kernel has dropped outdated pages. */
record LockCalls(Adapter mount) implements Operations.Locks {
  @Override
  public Optional<Range> getlk(Locking request) throws IOException {
    return mount
        .descriptors()
        .get(request.handle())
        .use()
        .locks()
        .obstacle(owner(request), wanted(request.range()))
        .map(
            held ->
                new Range(
                    held.exclusive() ? LockType.EXCLUSIVE : LockType.SHARED,
                    held.first(),
                    held.last(),
                    held.pid()));
  }

  @Override
  public Pending setlk(Locking request) throws IOException {
    Descriptor descriptor = mount.descriptors().get(request.handle());
    FileHandle.Locks locks = descriptor.use().locks();
    Range range = request.range();
    if (range.type() == LockType.UNLOCKED) {
      locks.unlock(owner(request), range.first(), range.last());
      return new Pending(completedFuture(null), () -> {});
    }
    LockAttempt attempt = locks.lock(owner(request), wanted(range), request.mayWait());
    return new Pending(
        attempt.granted().thenCompose(held -> refreshKernel(descriptor)), attempt.cancel());
  }

  private CompletableFuture<Void> refreshKernel(Descriptor descriptor) {
    mount.kernel().dropAttributes(descriptor.file().inode());
    return mount.pages().catchUp(descriptor);
  }

  private static LockOwner owner(Locking request) {
    return new LockOwner(request.owner(), request.flock());
  }

  private static LockRange wanted(Range range) {
    return new LockRange(
        range.type() == LockType.EXCLUSIVE, range.first(), range.last(), range.pid());
  }
}
