package org.coaresfs.fuse;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.coaresfs.fuse.lowlevel.Operations.Origin;
import org.coaresfs.fuse.lowlevel.Operations.Write;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;

/** One write by a program. */
record Writing(Adapter mount, Descriptor descriptor, Write write) {
  CompletableFuture<Void> run(Origin origin) throws IOException {
    FileHandle file = descriptor.use();
    mount.files().admitWrite(Adapter.caller(origin), file);
    if (write.unprivileged()) {
      Privileges.dropModeBits(mount, origin, file.knownStat());
    }
    if (descriptor.isDirect()) {
      return writeDirect(origin);
    }
    mount.pages().watch(descriptor);
    return writeCached(origin);
  }

  /** The kernel has put the bytes in its pages, but a read may have replaced those since. */
  private CompletableFuture<Void> writeCached(Origin origin) throws IOException {
    Span span = Span.of(write.offset(), write.data().remaining());
    WriteShield shield = descriptor.inode().shield();
    shield.begin(span.start(), span.end());
    CompletableFuture<Void> visible = CompletableFuture.completedFuture(null);
    try {
      apply();
      Optional<Span> overtaken =
          descriptor
              .inode()
              .reads()
              .overtakenPartOf(span, origin.threadId(), KernelCaches.pageBytes());
      if (overtaken.isPresent()) {
        visible = mount.overtaken().mend(descriptor, span, overtaken.get());
      }
    } finally {
      visible = visible.whenComplete((done, failure) -> shield.end());
    }
    return visible;
  }

  /** The writer goes on once no page hides what it wrote. */
  private CompletableFuture<Void> writeDirect(Origin origin) throws IOException {
    Privileges.dropCapabilities(mount, origin, descriptor.file().inode());
    OpenFlags flags = new OpenFlags(write.openFlags());
    long length = flags.appends() ? KernelCaches.TO_THE_END : write.data().remaining();
    WriteShield shield = descriptor.inode().shield();
    shield.begin(write.offset(), flags.appends() ? Long.MAX_VALUE : write.offset() + length);
    CompletableFuture<Void> visible = CompletableFuture.completedFuture(null);
    try {
      apply();
      visible = mount.pages().bypassed(descriptor, write.offset(), length);
    } finally {
      visible = visible.whenComplete((done, failure) -> shield.end());
    }
    // After a write through its page cache, the kernel asks for the sync itself.
    try {
      if (flags.syncs()) {
        syncAfterWrite(descriptor.file());
      }
      return visible;
    } catch (IOException e) {
      return visible.thenCompose(done -> CompletableFuture.failedFuture(e));
    }
  }

  private void apply() throws IOException {
    if (new OpenFlags(write.openFlags()).appends()) {
      append();
    } else {
      descriptor.file().write(write.offset(), write.data());
    }
  }

  /** A descriptor that got O_APPEND from {@code fcntl} has left a copy in the page cache. */
  private void append() throws IOException {
    descriptor.file().append(write.data());
    descriptor.inode().unseenWrite();
    if (!descriptor.isDirect()) {
      mount.pages().dropSoon(descriptor, descriptor.file().knownStat().cacheToken());
    }
  }

  /** The write has happened, so it must not be repeated. */
  private static void syncAfterWrite(FileHandle file) throws IOException {
    try {
      file.sync();
    } catch (InterruptedIOException e) {
      throw new ErrnoException(Errno.EIO);
    }
  }
}
