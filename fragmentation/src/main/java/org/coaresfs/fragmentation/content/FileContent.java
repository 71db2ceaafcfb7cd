package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;

/**
 * The content of one regular file, shared by all its users in this client. Thread-safe.
 *
 * <p>Changes are visible here at once, and elsewhere after a commit: an explicit one, or one in the
 * background. A change that throws has not happened. A commit that throws keeps the changes for the
 * next, unless its {@link ContentException.Reason} says that they were dropped.
 */
public interface FileContent extends AutoCloseable {
  /** The largest file: 1 EiB. Half of what the index can hold, so replayed appends always fit. */
  long MAX_BYTES = Entry.MAX_FILE_BYTES / 2;

  /** Catches up with every commit that was acknowledged before this call, on any client. */
  void refresh() throws IOException;

  /** The attributes with this client's changes, refreshed first if older than {@code maxAge}. */
  ContentStat stat(Duration maxAge) throws IOException;

  /**
   * Fills the buffer from {@code offset} on, and advances it. It refreshes first if the last time
   * was over a second ago.
   *
   * @return the number of bytes, which is short only at the end of the file
   */
  int read(long offset, ByteBuffer into) throws IOException;

  /** Writes all of the buffer's remaining bytes, which it copies and consumes. */
  void write(long offset, ByteBuffer data) throws IOException;

  /** Writes at the end of whichever version the commit replaces, once and in one piece. */
  void append(ByteBuffer data) throws IOException;

  /** Cuts whichever version the commit replaces, or lengthens it by a hole. */
  void truncate(long size) throws IOException;

  /**
   * Truncates now, and so spares what other clients commit after this returns. If it empties the
   * file, they go on reading the old bytes until somebody commits, and a whole content of theirs is
   * still replaced as a whole. Beside a client of the {@link FirstRelease} it is empty at once.
   */
  void resize(long size) throws IOException;

  /** The first writes to this file, which this client has just created, are a whole content. */
  void expectWholeContent();

  /** A writer is about to make its first change. History keeps what the file holds until then. */
  void beginSave();

  /** Turns a range into a hole, and keeps the size. With {@link #extend} it zeroes a range. */
  void punch(long offset, long length) throws IOException;

  /** Lengthens the file by a hole, unless it is that long already. */
  void extend(long leastSize) throws IOException;

  /** The first offset from {@code offset} on that is not in a hole, if there is one. */
  OptionalLong seekData(long offset) throws IOException;

  /** The first hole from {@code offset} on, the end counting as one; none at or past the end. */
  OptionalLong seekHole(long offset) throws IOException;

  /** Sets the given times, and the change time to now. Commits of earlier writes leave them be. */
  void setTimes(Optional<Instant> accessed, Optional<Instant> modified) throws IOException;

  /**
   * Writes a range of another file, or of this one, by sharing its blocks.
   *
   * @return the number of bytes, which may be short, and is 0 only at the source's end
   */
  long copyFrom(FileContent source, long sourceOffset, long offset, long length) throws IOException;

  /**
   * The same from a version that no file need name any more. Its blocks are held from this call
   * until the commit.
   *
   * @throws ContentException with {@code MISSING_BLOCK} if one of them has been collected
   */
  long copyFrom(FileVersion source, long sourceOffset, long offset, long length) throws IOException;

  /** Returns once every change made before this call is on the disks of a quorum. */
  void commit() throws IOException;

  /** The latest dropping of changes. A later {@link #commit} does not report it again. */
  Optional<ContentException> lastLoss();

  /**
   * Their writer has been told that the changes so far failed. They are still committed if that
   * overwrites nothing which another client has written meanwhile, and otherwise set aside.
   */
  void markFailed();

  /** The same, but only if they replace the whole content. Others may be synced again. */
  void markSaveFailed();

  /** Changes made while it holds its locks are dropped if it loses them before their commit. */
  void relyOn(LockHolder holder);

  /**
   * Tells the file that this client holds a lock on it. Call {@link #refresh} or {@link #fence}
   * next.
   *
   * @param lockIndex the log index at which the lock was granted
   */
  void locked(long lockIndex, SessionCheck session);

  /** This client holds no more locks on the file. Changes made under them stay guarded. */
  void unlocked();

  /**
   * Takes over from a lock holder whose session has run out: settles any put that it left half
   * done, and makes its later commits fail. This refreshes the file too.
   */
  void fence(long lockIndex) throws IOException;

  /** The highest lock index that the file was fenced with, in the version seen last, or 0. */
  long lastFence() throws IOException;

  /** The committed version that this client saw last, without its uncommitted changes. */
  FileVersion committed() throws IOException;

  /**
   * Makes the extents the file's whole content in one commit, if it still has the expected bytes.
   * Uncommitted changes are committed first; a diverting draft is left alone.
   *
   * @param expectedContentId of the version that the extents were derived from
   * @param modified the new modification time, or empty for now
   * @param check runs just before each attempt is sent
   * @return the new version, or empty if the content is another: see {@link #committed} for it
   * @throws ContentException with {@code MISSING_BLOCK} if an extent's block was collected
   */
  Optional<FileVersion> replace(
      long expectedContentId, List<Extent> extents, Optional<Instant> modified, CommitCheck check)
      throws IOException;

  /** The same, for a writer who relies on no lock. */
  default Optional<FileVersion> replace(
      long expectedContentId, List<Extent> extents, Optional<Instant> modified) throws IOException {
    return replace(expectedContentId, extents, modified, CommitCheck.NONE);
  }

  /**
   * Commits, and then sends this file's reads, changes and attributes to a private draft until that
   * is closed. Nothing of the draft is committed; closing it shows the committed content again.
   * While it diverts, further calls give the same draft.
   *
   * @param keepContent whether the draft starts as the file's content, rather than empty
   */
  Draft divert(boolean keepContent) throws IOException;

  /** Ends one use. It does not wait: changes that remain are committed in the background. */
  @Override
  void close();
}
