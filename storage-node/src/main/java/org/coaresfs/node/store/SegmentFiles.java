package org.coaresfs.node.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.protocol.codec.Bytes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads and writes the records of segment files. It has no state: every read opens its file. */
final class SegmentFiles {
  private static final Logger LOG = LoggerFactory.getLogger(SegmentFiles.class);
  private static final Pattern NAME = Pattern.compile("([0-7]\\p{XDigit}{15})\\.seg");

  private final Path directory;
  private final DiskWatch watch;

  SegmentFiles(Path directory, DiskWatch watch) {
    this.watch = watch;
    this.directory = directory;
  }

  Path path(long segment) {
    return directory.resolve(HexFormat.of().toHexDigits(segment) + ".seg");
  }

  SortedSet<Long> list() throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries
          .map(entry -> NAME.matcher(entry.getFileName().toString()))
          .filter(Matcher::matches)
          .map(name -> HexFormat.fromHexDigitsToLong(name.group(1)))
          .collect(Collectors.toCollection(TreeSet::new));
    }
  }

  FileChannel create(long segment) throws IOException {
    return FileChannel.open(path(segment), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
  }

  void syncNames() throws IOException {
    Disk.syncDirectory(directory);
  }

  /** Takes a synced record out of the page cache. If that fails, the kernel does it later. */
  void uncache(Location at) {
    try {
      Extents.uncache(path(at.segment()), new Extents.Range(at.offset(), at.end()));
    } catch (IOException e) {
      LOG.debug("A record stays in the page cache: {}", e.toString());
    }
  }

  static void write(FileChannel file, Location at, Bytes payload) throws IOException {
    int pages = Location.pages(payload.length());
    ByteBuffer checksums = ByteBuffer.allocate(Math.max(1, pages * Integer.BYTES));
    for (int page = 0; page < pages; page++) {
      int from = page * Location.PAGE_BYTES;
      int count = Math.min(Location.PAGE_BYTES, payload.length() - from);
      checksums.putInt(at.checksum(page, payload.array(), payload.offset() + from, count));
    }
    Disk.writeFully(file, checksums.clear(), at.offset());
    Disk.writeFully(file, payload.asBuffer(), at.payloadOffset());
  }

  /**
   * Reads and checks the pages that cover a range, which is cut short at the payload's end.
   *
   * @return empty if the stored bytes are wrong, gone or unreadable
   * @throws IOException for a fault that says nothing about them, such as too many open files
   */
  Optional<Bytes> read(Location at, int offset, int length) throws IOException {
    return watch.get(() -> readPages(at, offset, length));
  }

  private Optional<Bytes> readPages(Location at, int offset, int length) throws IOException {
    int end = (int) Math.min(at.length(), (long) offset + length);
    if (offset >= end) {
      return Optional.of(Bytes.EMPTY);
    }
    int firstPage = offset / Location.PAGE_BYTES;
    int pages = Location.pages(end) - firstPage;
    int start = firstPage * Location.PAGE_BYTES;
    byte[] data = new byte[Math.min(pages * Location.PAGE_BYTES, at.length() - start)];
    ByteBuffer checksums = ByteBuffer.allocate(pages * Integer.BYTES);
    try (FileChannel file = FileChannel.open(path(at.segment()), StandardOpenOption.READ)) {
      if (!tryRead(file, checksums, at.offset() + (long) firstPage * Integer.BYTES)
          || !tryRead(file, ByteBuffer.wrap(data), at.payloadOffset() + start)) {
        return Optional.empty();
      }
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
    for (int page = 0; page < pages; page++) {
      int from = page * Location.PAGE_BYTES;
      int count = Math.min(Location.PAGE_BYTES, data.length - from);
      if (checksums.getInt(page * Integer.BYTES)
          != at.checksum(firstPage + page, data, from, count)) {
        return Optional.empty();
      }
    }
    return Optional.of(Bytes.wrap(data, offset - start, end - offset));
  }

  /** A short file and a bad sector are both damage; an interrupt is not. */
  private static boolean tryRead(FileChannel file, ByteBuffer target, long offset)
      throws ClosedChannelException {
    try {
      Disk.readFully(file, target, offset);
      return true;
    } catch (ClosedChannelException e) {
      throw e;
    } catch (IOException e) {
      return false;
    }
  }
}
