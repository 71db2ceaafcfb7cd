package org.coaresfs.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.client.Update;
import org.coaresfs.client.Version;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.protocol.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Each writer is a client of its own, and edits its own copy without ever reading again. */
@ExtendWith(SharedCluster.class)
class ManyWritersIT {
  private static final int WRITERS = 25;
  private static final int INSERTIONS = 20;
  private static final int LINE_BYTES = 64;
  private static final int LINES = (64 << 20) / LINE_BYTES;

  private final CyclicBarrier start = new CyclicBarrier(WRITERS);
  private final byte[] original = original();

  @Test
  void noneOf25WritersInsertionsInto64MiBIsLostOrStarved(Mounts mounts) throws Exception {
    long seed = System.nanoTime();
    List<Integer> lines =
        new Random(seed).ints(0, LINES).distinct().limit(WRITERS * INSERTIONS).boxed().toList();
    String file = "/" + mounts.a().getFileName() + "/f";
    ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
    try (CoaresFs reader = CoaresFs.connect(mounts.cluster().seeds())) {
      Version base = reader.write(file, original);
      // The shared cluster collects by itself, and a base that has gone would turn into conflicts.
      reader.write(file + ".original", original);
      var writers = new ArrayList<Future<List<Update.Region>>>();
      for (int writer = 0; writer < WRITERS; writer++) {
        List<Integer> own = lines.subList(writer * INSERTIONS, (writer + 1) * INSERTIONS);
        Address node = Address.parse(mounts.cluster().address(writer % 3));
        writers.add(threads.submit(() -> insert(node, file, base, own)));
      }

      for (Future<List<Update.Region>> writer : writers) {
        assertThat(writer.get())
            .as("seed %d", seed)
            .hasSize(INSERTIONS)
            .allMatch(Update.Region::prevailed);
      }
      assertThat(Arrays.mismatch(reader.read(file).bytes(), withInsertions(lines)))
          .as("seed %d", seed)
          .isEqualTo(-1);
      reader.delete(file);
      reader.delete(file + ".original");
    } finally {
      threads.shutdownNow();
    }
  }

  private List<Update.Region> insert(Address node, String file, Version first, List<Integer> lines)
      throws Exception {
    var regions = new ArrayList<Update.Region>();
    try (CoaresFs client =
        CoaresFs.connect(List.of(node), ClientSettings.DEFAULT.withCacheBytes(8 << 20))) {
      start.await();
      Version base = first;
      for (int i = 0; i < lines.size(); i++) {
        int line = lines.get(i);
        long earlier = lines.subList(0, i).stream().filter(other -> other < line).count();
        Update update = client.splice(file, base, (line + earlier) * LINE_BYTES, 0, inserted(line));
        regions.addAll(update.regions());
        base = update.nextBase();
      }
    }
    return regions;
  }

  private byte[] withInsertions(List<Integer> lines) {
    var all = new ByteArrayOutputStream(original.length + lines.size() * LINE_BYTES);
    int done = 0;
    for (int line : lines.stream().sorted().toList()) {
      all.write(original, done, line * LINE_BYTES - done);
      all.writeBytes(inserted(line));
      done = line * LINE_BYTES;
    }
    all.write(original, done, original.length - done);
    return all.toByteArray();
  }

  private static byte[] inserted(int line) {
    return "%-63s\n".formatted("inserted before " + line).getBytes(US_ASCII);
  }

  private static byte[] original() {
    byte[] text = new byte[LINES * LINE_BYTES];
    var random = new Random(1);
    for (int i = 0; i < text.length; i++) {
      text[i] = (byte) (i % LINE_BYTES == LINE_BYTES - 1 ? '\n' : 'a' + random.nextInt(26));
    }
    return text;
  }
}
