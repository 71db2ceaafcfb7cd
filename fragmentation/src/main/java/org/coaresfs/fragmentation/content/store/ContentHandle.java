package org.coaresfs.fragmentation.content.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.fragmentation.content.CommitCheck;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.LockHolder;
import org.coaresfs.fragmentation.content.SessionCheck;
import org.coaresfs.fragmentation.index.Extent;

/** One open of a file. It holds the file's state only during a call. Thread-safe. */
record ContentHandle(OpenFiles files, long inode) implements FileContent {
  @Override
  public void refresh() throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().refresh();
    }
  }

  @Override
  public ContentStat stat(Duration maxAge) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().stat(maxAge);
    }
  }

  @Override
  public int read(long offset, ByteBuffer into) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().read(offset, into);
    }
  }

  @Override
  public void write(long offset, ByteBuffer data) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().write(offset, data);
    }
  }

  @Override
  public void append(ByteBuffer data) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().append(data);
    }
  }

  @Override
  public void truncate(long size) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().truncate(size);
    }
  }

  @Override
  public void resize(long size) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().resize(size);
    }
  }

  @Override
  public void beginSave() {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().beginSave();
    }
  }

  @Override
  public void expectWholeContent() {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().expectWholeContent();
    }
  }

  @Override
  public void punch(long offset, long length) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().punch(offset, length);
    }
  }

  @Override
  public void extend(long leastSize) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().extend(leastSize);
    }
  }

  @Override
  public OptionalLong seekData(long offset) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().seekData(offset);
    }
  }

  @Override
  public OptionalLong seekHole(long offset) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().seekHole(offset);
    }
  }

  @Override
  public void setTimes(Optional<Instant> accessed, Optional<Instant> modified) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().setTimes(accessed, modified);
    }
  }

  @Override
  public void commit() throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().commit();
    }
  }

  @Override
  public Optional<ContentException> lastLoss() {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().lastLoss();
    }
  }

  @Override
  public void markFailed() {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().markFailed();
    }
  }

  @Override
  public void markSaveFailed() {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().markSaveFailed();
    }
  }

  @Override
  public void relyOn(LockHolder holder) {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().relyOn(holder);
    }
  }

  @Override
  public void locked(long lockIndex, SessionCheck session) {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().locked(lockIndex, session);
    }
  }

  @Override
  public void unlocked() {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().unlocked();
    }
  }

  @Override
  public void fence(long lockIndex) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().fence(lockIndex);
    }
  }

  @Override
  public long lastFence() throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().lastFence();
    }
  }

  @Override
  public FileVersion committed() throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().committed();
    }
  }

  @Override
  public Optional<FileVersion> replace(
      long expectedContentId, List<Extent> extents, Optional<Instant> modified, CommitCheck check)
      throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().replace(expectedContentId, extents, modified, check);
    }
  }

  @Override
  public Draft divert(boolean keepContent) throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().divert(keepContent);
    }
  }

  @Override
  public long copyFrom(FileContent source, long sourceOffset, long offset, long length)
      throws IOException {
    if (!(source instanceof ContentHandle from)) {
      throw new IllegalArgumentException("the source is not one of this client's files");
    }
    try (OpenFiles.Use read = from.files().use(from.inode());
        OpenFiles.Use use = files.use(inode)) {
      return use.file().copyFrom(read.file(), sourceOffset, offset, length);
    }
  }

  @Override
  public long copyFrom(FileVersion source, long sourceOffset, long offset, long length)
      throws IOException {
    try (OpenFiles.Use use = files.use(inode)) {
      return use.file().copyFrom(source, sourceOffset, offset, length);
    }
  }

  @Override
  public void close() {
    files.close(inode);
  }
}
