package org.coaresfs.filesystem;

import java.io.IOException;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.coaresfs.filesystem.session.LockingPrograms;
import org.coaresfs.filesystem.session.Locks;
import org.coaresfs.filesystem.session.SessionKeeper;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;

/**
 * The parts that one client's file system is made of. Each guards itself.
 *
 * @param executor runs tasks that block
 */
record Client(
    Namespace namespace,
    SessionKeeper keeper,
    Locks locks,
    LockingPrograms programs,
    ContentStore contents,
    HistoryLink history,
    Waiter waiter,
    Scheduler scheduler,
    Executor executor) {
  <T extends @Nullable Object> T await(CompletableFuture<T> future) throws IOException {
    return waiter.await(future);
  }

  /** See {@link FileSystem#admitChange}. */
  void admit(Caller caller) throws IOException {
    programs.admit(caller.threadId());
  }

  /** The same for a change of a name. */
  Permit permit(Caller caller) throws IOException {
    history.refresh();
    return programs.permit(caller.threadId());
  }

  /** The same for a change of content, which then relies on the caller's locks until its commit. */
  void admit(Caller caller, FileContent content) throws IOException {
    programs.admit(caller.threadId()).forEach(content::relyOn);
  }

  /** Sees to it that no former holder of the caller's locks changes what the caller is to find. */
  void fence(Caller caller, FileContent content) throws IOException {
    OptionalLong needed = programs.fenceAbove(content.lastFence(), caller.threadId());
    if (needed.isPresent()) {
      content.fence(needed.getAsLong());
    }
  }

  /** Waits for the namespace. To a caller, an inode that was reclaimed is one that was removed. */
  <T> T answer(CompletableFuture<T> call) throws IOException {
    try {
      return waiter.await(call);
    } catch (ErrnoException e) {
      throw e.errno() == Errno.ESTALE ? new ErrnoException(Errno.ENOENT) : e;
    }
  }
}
