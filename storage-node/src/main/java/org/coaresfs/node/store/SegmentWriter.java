package org.coaresfs.node.store;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Appends payloads to the open segment and syncs them in groups. Callers write in parallel, each to
 * the range that it was given; this object's monitor guards the bookkeeping; one thread syncs.
 */
final class SegmentWriter implements Closeable {
  private static final long SEGMENT_BYTES = 256L << 20;

  /** A segment that may still be written to, or has records that are not yet in the index. */
  private static final class Open {
    final long number;
    final FileChannel file;
    final TreeSet<Long> unsettled = new TreeSet<>();
    long end;

    Open(long number, FileChannel file) {
      this.number = number;
      this.file = file;
    }
  }

  private record Written(Open segment, Location at, CompletableFuture<Void> synced) {}

  /** A record that is written, and durable when the future completes. */
  record Appended(Location at, CompletableFuture<Void> synced) {}

  private final SegmentFiles files;
  private final Disk disk;
  private final Breaker breaker;
  private final DiskWatch watch;
  private final LongConsumer beforeCreation;
  private final Thread thread = new Thread(this::run, "block-sync");
  private final Map<Long, Open> open = new HashMap<>();
  private final List<Written> written = new ArrayList<>();
  private @Nullable Open current;
  private long nextNumber;
  private boolean closed;

  /** Owned by the sync thread: the names of the segments below this one are durable. */
  private long namedBelow;

  SegmentWriter(
      SegmentFiles files,
      long firstNumber,
      LongConsumer beforeCreation,
      Disk disk,
      Breaker breaker,
      DiskWatch watch) {
    this.files = files;
    this.nextNumber = firstNumber;
    this.beforeCreation = beforeCreation;
    this.disk = disk;
    this.breaker = breaker;
    this.watch = watch;
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Writes on this thread. The future completes on the sync thread once the record is durable; the
   * caller must then {@link #settle} it.
   */
  Appended append(Bytes payload) throws IOException {
    return watch.get(() -> write(payload));
  }

  private Appended write(Bytes payload) throws IOException {
    Written record = allocate(payload.length());
    try {
      SegmentFiles.write(record.segment().file, record.at(), payload);
      enqueue(record);
      return new Appended(record.at(), record.synced());
    } catch (IOException e) {
      settle(record.at());
      throw e;
    }
  }

  private synchronized Written allocate(int length) throws IOException {
    requireOpen();
    if (current == null || current.end >= SEGMENT_BYTES) {
      Open full = current;
      long number = nextNumber++;
      beforeCreation.accept(number);
      current = new Open(number, files.create(number));
      open.put(number, current);
      if (full != null) {
        closeIfDone(full);
      }
    }
    Location at = new Location(current.number, current.end, length);
    current.end = at.end();
    current.unsettled.add(at.offset());
    return new Written(current, at, new CompletableFuture<>());
  }

  private synchronized void enqueue(Written record) {
    requireOpen();
    written.add(record);
    notifyAll();
  }

  private void requireOpen() {
    breaker.check();
    if (closed) {
      throw new UncheckedIOException(new IOException("the store is closed"));
    }
  }

  /** Says that a record is now in the index, or never will be. */
  synchronized void settle(Location at) {
    Open segment = open.get(at.segment());
    if (segment != null) {
      segment.unsettled.remove(at.offset());
      closeIfDone(segment);
    }
  }

  private void closeIfDone(Open segment) {
    if (segment != current && segment.unsettled.isEmpty()) {
      open.remove(segment.number);
      try {
        segment.file.close();
      } catch (IOException e) {
        throw breaker.trip("cannot close a segment", e);
      }
    }
  }

  /**
   * The offset below which no more of a segment's records will enter the index. It is empty if that
   * holds for the whole file.
   */
  synchronized OptionalLong settledBelow(long number) {
    Open segment = open.get(number);
    if (segment == null) {
      return OptionalLong.empty();
    }
    return OptionalLong.of(segment.unsettled.isEmpty() ? segment.end : segment.unsettled.first());
  }

  private void run() {
    for (List<Written> group = nextGroup(); !group.isEmpty(); group = nextGroup()) {
      try {
        timedSync(group);
        group.forEach(record -> record.synced().complete(null));
      } catch (IOException | UncheckedIOException e) {
        UncheckedIOException failure = breaker.trip("cannot sync a segment", e);
        group.forEach(record -> record.synced().completeExceptionally(failure));
      }
    }
  }

  private synchronized List<Written> nextGroup() {
    while (written.isEmpty() && !closed) {
      try {
        wait();
      } catch (InterruptedException e) {
        closed = true;
      }
    }
    List<Written> group = List.copyOf(written);
    written.clear();
    return group;
  }

  private void timedSync(List<Written> group) throws IOException {
    watch.sync(() -> sync(group));
  }

  private void sync(List<Written> group) throws IOException {
    breaker.check();
    for (Open segment : group.stream().map(Written::segment).distinct().toList()) {
      disk.sync(files.path(segment.number), segment.file);
      if (segment.number >= namedBelow) {
        files.syncNames();
        namedBelow = segment.number + 1;
      }
    }
  }

  @Override
  public void close() throws IOException {
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    Threads.join(thread);
    synchronized (this) {
      for (Open segment : open.values()) {
        segment.file.close();
      }
    }
  }
}
