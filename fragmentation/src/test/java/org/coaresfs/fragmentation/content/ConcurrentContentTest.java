package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.coaresfs.coares.Coares;
import org.coaresfs.fragmentation.content.store.CoaresContentStore;
import org.coaresfs.fragmentation.testing.MemoryCluster;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.time.Waiter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Real threads, timers and contention, which virtual time does not have. */
class ConcurrentContentTest {
  private static final int CLIENTS = 3;
  private static final int THREADS = 6;
  private static final int RECORDS = 300;
  private static final int RECORD_BYTES = 40;

  private final SystemScheduler scheduler = new SystemScheduler();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<CoaresContentStore> stores = new ArrayList<>();

  @BeforeEach
  void connect() throws IOException {
    MemoryCluster cluster =
        new MemoryCluster(scheduler, new BlockSizes(64, 128, 512), Scheme.replica(3));
    Duration soon = Duration.ofMillis(2);
    ContentSettings hasty = new ContentSettings(20_000, 9000, 300, 8, soon, soon, soon);
    for (int i = 0; i < CLIENTS; i++) {
      Coares coares = cluster.connect().coares();
      stores.add(
          new CoaresContentStore(
              coares, Waiter.BLOCKING, scheduler, threads, Clock.systemUTC(), hasty));
    }
  }

  @AfterEach
  void disconnect() throws IOException {
    for (CoaresContentStore store : stores) {
      store.close();
    }
    threads.shutdown();
    scheduler.close();
  }

  @Test
  void everyAppendLandsOnceWholeAndInItsWritersOrder() throws Exception {
    List<String> lines = runWriters((file, thread, number) -> file.append(record(thread, number)));
    assertThat(lines).hasSize(THREADS * RECORDS);
    for (int thread = 0; thread < THREADS; thread++) {
      int writer = thread;
      assertThat(lines.stream().filter(line -> line.startsWith(writer + " ")))
          .containsExactlyElementsOf(
              IntStream.range(0, RECORDS).mapToObj(n -> line(writer, n)).toList());
    }
  }

  @Test
  void writersOfNeighbouringBytesAllPrevailAndSeeTheirOwn() throws Exception {
    List<String> lines =
        runWriters(
            (file, thread, number) -> {
              long offset = (long) RECORD_BYTES * (number * THREADS + thread);
              file.write(offset, record(thread, number));
              ByteBuffer seen = ByteBuffer.allocate(RECORD_BYTES);
              file.read(offset, seen);
              assertThat(seen.flip()).isEqualTo(record(thread, number));
            });
    assertThat(lines)
        .containsExactlyElementsOf(
            IntStream.range(0, THREADS * RECORDS)
                .mapToObj(i -> line(i % THREADS, i / THREADS))
                .toList());
  }

  private interface Writing {
    void write(FileContent file, int thread, int number) throws IOException;
  }

  private List<String> runWriters(Writing writing) throws Exception {
    List<Callable<Void>> writers = new ArrayList<>();
    for (int i = 0; i < THREADS; i++) {
      int thread = i;
      writers.add(() -> writeAll(writing, thread));
    }
    for (Future<Void> writer : threads.invokeAll(writers)) {
      writer.get();
    }
    try (FileContent file = stores.get(0).open(1)) {
      file.refresh();
      return Bytes.wrap(Volume.bytesOf(file.committed())).toUtf8().lines().toList();
    }
  }

  private Void writeAll(Writing writing, int thread) throws IOException {
    for (int number = 0; number < RECORDS; number++) {
      try (FileContent file = stores.get(thread % CLIENTS).open(1)) {
        writing.write(file, thread, number);
        if (number % 7 == thread || number == RECORDS - 1) {
          file.commit();
        } else if (number % 11 == 0) {
          file.refresh();
        }
      }
    }
    return null;
  }

  private static ByteBuffer record(int thread, int number) {
    return Bytes.utf8(line(thread, number) + "\n").asBuffer();
  }

  private static String line(int thread, int number) {
    return "%d %37d".formatted(thread, number);
  }
}
