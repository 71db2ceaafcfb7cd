package org.coaresfs.fuse.lowlevel;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToIntFunction;
import org.coaresfs.protocol.codec.Bytes;

/**
 * What a file system answers, in libfuse's words. Each call runs on a worker thread and may block;
 * an interrupt of that thread asks it to give up. Returning or throwing is the reply.
 *
 * @param errno gives the error number for whatever a call throws
 */
public record Operations(
    Names names,
    Attributes attributes,
    Files files,
    Directories directories,
    Locks locks,
    ToIntFunction<Throwable> errno) {
  /** Stands for the handle in a request that has none. */
  public static final long NO_HANDLE = 0;

  /** The process behind a request. The thread id is 0 if it is in a foreign PID namespace. */
  public record Origin(int uid, int gid, int threadId) {}

  /** A {@code struct stat}, and how long the kernel may keep it. */
  public record Status(
      long inode,
      int mode,
      long links,
      int uid,
      int gid,
      long device,
      long size,
      long allocatedBytes,
      Instant accessed,
      Instant modified,
      Instant changed,
      Duration timeout) {}

  /** The answer for a name, and how long the kernel may keep that. It counts as one lookup. */
  public record Entry(Status status, Duration timeout) {}

  /** What {@code setattr} is to change. */
  public record Changes(
      OptionalInt mode,
      OptionalInt uid,
      OptionalInt gid,
      OptionalLong size,
      Optional<Instant> accessed,
      Optional<Instant> modified) {}

  /** A new handle, and how the kernel is to use its page cache for it. */
  public record Opened(long handle, boolean keepCache, boolean directIo) {}

  /** The answer to {@code create}. */
  public record Created(Entry entry, Opened opened) {}

  /**
   * A write. Its data is valid only during the call.
   *
   * @param openFlags the descriptor's flags now
   * @param unprivileged whether the setuid and setgid bits are ours to clear
   */
  public record Write(long offset, ByteBuffer data, int openFlags, boolean unprivileged) {}

  /** What a lock request asks for. */
  public enum LockType {
    SHARED,
    EXCLUSIVE,
    UNLOCKED
  }

  /** The bytes from {@code first} to {@code last}, both included. */
  public record Range(LockType type, long first, long last, int pid) {}

  /** A request to take or give up a lock: by {@code flock(2)}, or else by {@code fcntl(2)}. */
  public record Locking(long handle, long owner, boolean flock, Range range, boolean mayWait) {}

  /** A lock request under way. After {@code cancel}, the outcome says whether it still won. */
  public record Pending(CompletableFuture<Void> outcome, Runnable cancel) {}

  /** The sizes that {@code statfs} reports. */
  public record Capacity(long totalBytes, long freeBytes, int maxNameBytes) {}

  /** A reply to {@code readdirplus} that is being filled. */
  public interface Listing {
    /** How many more entries fit if all their names are short. */
    int maxEntries();

    boolean hasRoomFor(Bytes name);

    /** The entry counts as a lookup, unless it is "." or "..". */
    void add(Bytes name, Entry entry, long nextOffset);
  }

  /** Calls on the names in a directory. */
  public interface Names {
    Entry lookup(Origin caller, long parent, Bytes name) throws IOException;

    /** It must not block. */
    void forget(long inode, long lookups);

    /** Also makes directories: the mode holds the type. */
    Entry mknod(Origin caller, long parent, Bytes name, int mode, long device) throws IOException;

    Entry symlink(Origin caller, long parent, Bytes name, Bytes target) throws IOException;

    Bytes readlink(long inode) throws IOException;

    Entry link(Origin caller, long inode, long parent, Bytes name) throws IOException;

    void unlink(Origin caller, long parent, Bytes name) throws IOException;

    void rmdir(Origin caller, long parent, Bytes name) throws IOException;

    void rename(Origin caller, long parent, Bytes name, long newParent, Bytes newName, int flags)
        throws IOException;
  }

  /** Calls on attributes. */
  public interface Attributes {
    Status getattr(long inode, long handle) throws IOException;

    Status setattr(Origin caller, long inode, long handle, Changes changes) throws IOException;

    Bytes getxattr(long inode, Bytes name) throws IOException;

    List<Bytes> listxattr(Origin caller, long inode) throws IOException;

    void setxattr(Origin caller, long inode, Bytes name, Bytes value, int flags) throws IOException;

    void removexattr(Origin caller, long inode, Bytes name) throws IOException;

    Capacity statfs() throws IOException;
  }

  /** Calls on open regular files. */
  public interface Files {
    Opened open(Origin caller, long inode, int flags) throws IOException;

    Created create(Origin caller, long parent, Bytes name, int mode, int flags) throws IOException;

    /** Fills the buffer, stopping short only at the end of the file, and then has it sent. */
    void read(Origin caller, long handle, long offset, ByteBuffer into, Runnable reply)
        throws IOException;

    /** Takes the data before it returns. The writer goes on when the future completes. */
    CompletableFuture<Void> write(Origin caller, long handle, Write write) throws IOException;

    /** Takes pages that were changed through a mapping. It must not wait for a notification. */
    void writeBack(long handle, long offset, ByteBuffer pages) throws IOException;

    void flush(long handle, long lockOwner) throws IOException;

    void fsync(long handle) throws IOException;

    void release(long handle) throws IOException;

    void fallocate(Origin caller, long handle, int mode, long offset, long length)
        throws IOException;

    long copyFileRange(
        Origin caller, long source, long sourceOffset, long target, long offset, long length)
        throws IOException;

    CompletableFuture<Long> lseek(long handle, long offset, int whence) throws IOException;
  }

  /** Calls on open directories. The kernel makes one call at a time on a handle. */
  public interface Directories {
    long opendir(Origin caller, long inode) throws IOException;

    void readdirplus(long handle, long offset, Listing into) throws IOException;

    void releasedir(long handle);
  }

  /** Calls on locks. */
  public interface Locks {
    /** A lock that stands in the way of this one, if there is any. */
    Optional<Range> getlk(Locking request) throws IOException;

    /** It returns rather than wait for another holder. */
    Pending setlk(Locking request) throws IOException;
  }
}
