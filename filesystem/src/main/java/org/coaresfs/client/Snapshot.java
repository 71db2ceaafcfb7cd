package org.coaresfs.client;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Objects;
import java.util.Optional;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.Edition;

/**
 * A file's content at one moment. Later updates do not show in it. Thread-safe.
 *
 * <p>Bytes are fetched when they are asked for. Once the file has been replaced and its old blocks
 * collected, that fails with an {@link IOException}: read the file again.
 */
public final class Snapshot {
  private static final int MAX_ARRAY_BYTES = Integer.MAX_VALUE - 8;

  private final Updater volume;
  private final FileVersion content;
  private final Version version;

  Snapshot(Updater volume, FileVersion content) throws IOException {
    this.volume = volume;
    this.content = content;
    this.version = new Version(Edition.of(content));
  }

  /** The base for an update of this content. */
  public Version version() {
    return version;
  }

  public long size() {
    return version.size();
  }

  /** The whole content, in a new array. */
  public byte[] bytes() throws IOException {
    byte[] all = newArray();
    content.read(0, ByteBuffer.wrap(all));
    return all;
  }

  /** The whole content, in a new array. It fetches only what an earlier version did not have. */
  public byte[] bytes(Version earlier, byte[] earlierBytes) throws IOException {
    earlier.checkSize(earlierBytes.length);
    byte[] all = newArray();
    var known = new KnownBlocks((position, length) -> slice(earlierBytes, position, length));
    known.add(earlier);
    new Download(
            volume.contents(), known, (at, bytes) -> bytes.get(all, (int) at, bytes.remaining()))
        .run(version.extents());
    return all;
  }

  /** Fills the buffer from {@code offset} on; the count it returns is short only at the end. */
  public int read(long offset, ByteBuffer into) throws IOException {
    if (offset < 0) {
      throw new IllegalArgumentException("an offset cannot be negative, but is " + offset);
    }
    return offset >= size() ? 0 : content.read(offset, into);
  }

  /** The content as a stream that reads ahead, in bounded memory. One thread at a time uses it. */
  public InputStream stream() {
    return new BufferedInputStream(unbuffered());
  }

  private InputStream unbuffered() {
    return new InputStream() {
      private long position;

      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, into.length);
        int count = Snapshot.this.read(position, ByteBuffer.wrap(into, offset, length).slice());
        position += count;
        return count == 0 && length > 0 ? -1 : count;
      }
    };
  }

  /** Writes the content into an empty local file, in bounded memory. Holes stay holes. */
  public void copyTo(FileChannel target) throws IOException {
    copyTo(target, new KnownBlocks((position, length) -> ByteBuffer.allocate(0)));
  }

  /**
   * Like {@link #copyTo(FileChannel)}, but fetches only the blocks that another local file lacks.
   *
   * @param similar any file that does not change meanwhile; its blocks are found by their hashes
   * @param itsVersion only if {@code similar} is exactly that version; it finds more blocks
   */
  public void copyTo(FileChannel target, FileChannel similar, Optional<Version> itsVersion)
      throws IOException {
    var known = new KnownBlocks((position, length) -> readFully(similar, position, length));
    if (itsVersion.isPresent()) {
      itsVersion.get().checkSize(similar.size());
      known.add(itsVersion.get());
    }
    if (!known.covers(version.extents())) {
      known.discover(similar.size(), volume.division());
    }
    copyTo(target, known);
  }

  private void copyTo(FileChannel target, KnownBlocks known) throws IOException {
    if (target.size() != 0) {
      throw new IllegalArgumentException("the target of a copy must be empty");
    }
    new Download(volume.contents(), known, (at, bytes) -> writeFully(target, at, bytes))
        .run(version.extents());
    if (target.size() < size()) {
      writeFully(target, size() - 1, ByteBuffer.allocate(1));
    }
  }

  private byte[] newArray() throws IOException {
    if (size() > MAX_ARRAY_BYTES) {
      throw new IOException(size() + " bytes do not fit an array; use stream() or copyTo()");
    }
    return new byte[(int) size()];
  }

  private static ByteBuffer slice(byte[] bytes, long position, int length) {
    return ByteBuffer.wrap(bytes, (int) position, length);
  }

  static ByteBuffer readFully(FileChannel file, long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    while (bytes.hasRemaining()) {
      if (file.read(bytes, position + bytes.position()) < 0) {
        throw new IOException("the local file was shortened while it was being read; try again");
      }
    }
    return bytes.flip();
  }

  private static void writeFully(FileChannel file, long position, ByteBuffer bytes)
      throws IOException {
    for (long next = position; bytes.hasRemaining(); ) {
      next += file.write(bytes, next);
    }
  }
}
