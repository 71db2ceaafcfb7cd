package org.coaresfs.node.store;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The index's write-ahead log: a file of fixed size, used as a ring of two halves. It is only ever
 * overwritten, so a sync costs no file system commit and needs no free space. One thread uses it.
 *
 * <p>A frame is written only after the one before it was synced. So a missing frame is a torn tail
 * if no later one exists, and damage otherwise.
 */
final class JournalFile implements Closeable {
  static final int HALF_BYTES = 8 << 20;
  static final int MAX_BATCH_BYTES = HALF_BYTES - JournalFrame.SECTOR;

  private final Path path;
  private final FileChannel file;
  private final Disk disk;
  private final long salt;
  private int half;
  private int used;

  JournalFile(Path path, long salt, Disk disk) throws IOException {
    this.path = path;
    this.file = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
    this.disk = disk;
    this.salt = salt;
  }

  static void create(Path path) throws IOException {
    Files.createFile(
        path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    Disk.fill(path, 2 * HALF_BYTES);
  }

  /** The batches from number {@code next} on, in order, up to the torn tail if there is one. */
  List<byte[]> recover(long next) throws IOException {
    if (file.size() != 2 * HALF_BYTES) {
      throw new IOException("the journal has the wrong length");
    }
    List<byte[]> batches = new ArrayList<>();
    for (JournalFrame frame : scan(next)) {
      long expected = next + batches.size();
      if (frame.first() > expected) {
        throw new IOException("synced change " + expected + " is missing from the journal");
      }
      if (frame.end() > expected) {
        batches.addAll(
            frame.batches().subList((int) (expected - frame.first()), frame.batches().size()));
      }
    }
    return batches;
  }

  private List<JournalFrame> scan(long next) throws IOException {
    List<JournalFrame> frames = new ArrayList<>();
    ByteBuffer content = ByteBuffer.allocate(HALF_BYTES);
    for (long start = 0; start < 2 * HALF_BYTES; start += HALF_BYTES) {
      for (int at = 0; at < HALF_BYTES; at += 1 << 16) {
        Disk.readFully(file, content.slice(at, 1 << 16), start + at);
      }
      for (int at = 0; at < HALF_BYTES; at += JournalFrame.SECTOR) {
        JournalFrame.decode(content.slice(at, HALF_BYTES - at), salt)
            .filter(frame -> frame.end() > next)
            .ifPresent(frames::add);
      }
    }
    frames.sort(Comparator.comparingLong(JournalFrame::first));
    return frames;
  }

  /** Writes and syncs a frame. Runs {@code beforeReuse} before it overwrites the other half. */
  void append(JournalFrame frame, Runnable beforeReuse) throws IOException {
    ByteBuffer bytes = frame.encode(salt);
    if (used + bytes.remaining() > HALF_BYTES) {
      beforeReuse.run();
      half = 1 - half;
      used = 0;
    }
    Disk.writeFully(file, bytes, (long) half * HALF_BYTES + used);
    used += bytes.limit();
    disk.sync(path, file);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
