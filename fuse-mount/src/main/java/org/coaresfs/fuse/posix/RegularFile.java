package org.coaresfs.fuse.posix;

import static org.coaresfs.fuse.posix.Calls.checked;
import static org.coaresfs.fuse.posix.Libc.LOADED;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.function.LongUnaryOperator;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** An open regular file. One thread owns it. */
public final class RegularFile extends Opened {
  private static final int SEEK_SET = 0;
  private static final int SEEK_DATA = 3;
  private static final int SEEK_HOLE = 4;

  RegularFile(int descriptor) {
    super(descriptor);
  }

  /** The content of a small file that was only just opened. */
  public Bytes readAll() throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    byte[] piece = new byte[1 << 16];
    while (true) {
      long count = checked(() -> LOADED.read(descriptor, piece, piece.length));
      if (count == 0) {
        return Bytes.wrap(all.toByteArray());
      }
      all.write(piece, 0, (int) count);
    }
  }

  /**
   * Takes the content of another file, holes included; neither has been read or written yet. Within
   * one mount, no data moves. Across two, this file must be empty.
   */
  public void copyFrom(RegularFile source) throws IOException {
    long size = source.status().size();
    try {
      repeat(size, rest -> LOADED.copy_file_range(source.descriptor, 0, descriptor, 0, rest, 0, 0));
    } catch (CallException e) {
      if (!e.is(Errno.EXDEV) || status().size() > 0) {
        throw e;
      }
      copyData(source, size);
    }
    if (status().size() != size) {
      checked(() -> LOADED.ftruncate(descriptor, size));
    }
  }

  private void copyData(RegularFile source, long size) throws IOException {
    long end = 0;
    while (end < size) {
      long start;
      try {
        start = source.seek(end, SEEK_DATA);
      } catch (CallException e) {
        if (e.is(Errno.ENXIO)) {
          return;
        }
        throw e;
      }
      end = source.seek(start, SEEK_HOLE);
      source.seek(start, SEEK_SET);
      seek(start, SEEK_SET);
      repeat(end - start, rest -> LOADED.sendfile(descriptor, source.descriptor, 0, rest));
    }
  }

  private long seek(long offset, int whence) throws CallException {
    return checked(() -> LOADED.lseek(descriptor, offset, whence));
  }

  private static void repeat(long bytes, LongUnaryOperator copy) throws IOException {
    long done = 0;
    while (done < bytes) {
      long rest = bytes - done;
      long count = checked(() -> copy.applyAsLong(rest));
      if (count == 0) {
        throw new IOException("the source ended " + rest + " bytes early");
      }
      done += count;
    }
  }
}
