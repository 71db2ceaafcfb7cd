package org.coaresfs.cli.undo;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply.Progress;
import org.coaresfs.protocol.codec.Bytes;

/** Shows how far a restore is, and stops it at a signal. One thread owns it. */
final class Pace {
  private final AdminListener display;
  private final CompletableFuture<Void> stopping;
  private long total;
  private long done;

  Pace(AdminListener display, CompletableFuture<Void> stopping) {
    this.display = display;
    this.stopping = stopping;
  }

  /** Counts a tree ahead. A single file needs no progress. */
  void expect(Directory directory, Bytes name) throws IOException {
    checkSignal();
    total++;
    try {
      if (directory.find(name).filter(FileStatus::isDirectory).isPresent()) {
        try (Directory inner = directory.openDirectory(name)) {
          inner.list(child -> expect(inner, child));
        }
      }
    } catch (CallException e) {
      // The copy comes to the same entry, and names it.
      if (!e.is(Errno.EACCES)) {
        throw e;
      }
    }
  }

  void step() throws InterruptedIOException {
    checkSignal();
    if (total > 1) {
      display.progress(new Progress("Restoring", Math.min(++done, total), total));
    }
  }

  private void checkSignal() throws InterruptedIOException {
    if (stopping.isDone()) {
      throw new InterruptedIOException("interrupted; run it again");
    }
  }
}
