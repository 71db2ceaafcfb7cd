package org.coaresfs.filesystem;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.sessions.LockOwner;

/**
 * An open regular file. It stays usable after its last name is gone. Once a lock on it has been
 * lost with the session, its reads and writes fail with {@code EIO}. Once any changes to the file
 * have been dropped, so do all writes, syncs and flushes of the handles that were open for writing.
 * Thread-safe.
 */
public interface FileHandle extends Closeable {
  long inode();

  OpenMode access();

  /** The content, without the checks and the bookkeeping of this handle. */
  FileContent content();

  /** What a file of a snapshot or of history has instead of {@link #content}. */
  default Optional<FileVersion> frozenContent() {
    return Optional.empty();
  }

  /** The attributes. Rather than wait for a leader, it gives what the namespace said last. */
  Stat stat() throws IOException;

  /** The attributes as this client knows them, however old. It calls no node. */
  Stat knownStat() throws IOException;

  /** Like {@link FileSystem#setAttributes}, but changes to the content wait for the next commit. */
  Stat setAttributes(Caller caller, AttributeChanges changes) throws IOException;

  /** Fills the buffer, and stops short only at the end of the file. */
  int read(Caller caller, long offset, ByteBuffer into) throws IOException;

  /** Whether it must be asked for what is read through it, even if a cache above has the bytes. */
  default boolean watchesReads() {
    return false;
  }

  /** The first offset from {@code offset} on that is not in a hole, if there is one. */
  default OptionalLong seekData(long offset) throws IOException {
    return content().seekData(offset);
  }

  /** The first hole from {@code offset} on, the end counting as one; none at or past the end. */
  default OptionalLong seekHole(long offset) throws IOException {
    return content().seekHole(offset);
  }

  void write(long offset, ByteBuffer data) throws IOException;

  /** Writes at the end of the file, wherever other clients have moved that. */
  void append(ByteBuffer data) throws IOException;

  /** Makes the range a hole, and keeps the size. */
  void punch(long offset, long length) throws IOException;

  /** Lengthens the file by a hole, unless it is that long already. */
  void extend(long leastSize) throws IOException;

  /** Shares the source's blocks, and gives the number of bytes, which may be short. */
  long copyFrom(FileHandle source, long sourceOffset, long offset, long length) throws IOException;

  /** Commits the file. */
  void sync() throws IOException;

  /** A descriptor is being closed: commits, if writable, and ends the owner's byte-range locks. */
  void flush(long lockOwner) throws IOException;

  Locks locks();

  /** Commits what was written since the last flush, and ends the locks taken through it. */
  @Override
  void close() throws IOException;

  /** Locks that bind all clients. Taking one refreshes the file, and giving one up commits it. */
  interface Locks {
    /** A lock of another owner that conflicts with this one. */
    Optional<LockRange> obstacle(LockOwner owner, LockRange wanted) throws IOException;

    /**
     * Returns rather than wait for another holder. Without {@code wait}, that is {@code EAGAIN}.
     */
    LockAttempt lock(LockOwner owner, LockRange wanted, boolean wait) throws IOException;

    void unlock(LockOwner owner, long first, long last) throws IOException;
  }
}
