package org.coaresfs.filesystem.frozen;

import java.nio.ByteBuffer;
import java.util.List;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.protocol.codec.Bytes;

/** A file that the mount has made up for one user. */
record Report(long number, int uid, Bytes bytes) implements Node, FileVersion {
  private static final int BYTES_PER_WEIGHT = 1024;

  @Override
  public Stat stat() {
    return Node.madeUp(number, Stat.REGULAR | 0400, uid, size());
  }

  @Override
  public long parent() {
    return number;
  }

  @Override
  public FrozenFile.Opened open() {
    return new FrozenFile.Opened(this, this);
  }

  @Override
  public int weight() {
    return 1 + bytes.length() / BYTES_PER_WEIGHT;
  }

  @Override
  public long contentId() {
    return 0;
  }

  @Override
  public long size() {
    return bytes.length();
  }

  @Override
  public FileTimes times() {
    return FileTimes.NONE;
  }

  @Override
  public List<Extent> extents() {
    return List.of(new Extent.Inline(bytes));
  }

  @Override
  public int read(long offset, ByteBuffer into) {
    int start = (int) Math.min(offset, size());
    int count = Math.min(into.remaining(), bytes.length() - start);
    into.put(bytes.slice(start, count).asBuffer());
    return count;
  }

  @Override
  public Hold hold() {
    return () -> {};
  }
}
