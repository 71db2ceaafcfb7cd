package org.coaresfs.bench.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.coaresfs.bench.cluster.LocalCluster;
import org.coaresfs.bench.cluster.Wiring;
import org.coaresfs.bench.experiment.Algorithm;
import org.coaresfs.bench.experiment.Participant;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Real nodes for a class of tests, and a file for each test. */
abstract class OnCluster {
  static final Scheme CODED = Scheme.erasureCoded(2, 1);
  static final RabinSizes SIZES = new RabinSizes(1 << 10, 1 << 10, 4 << 10);

  static LocalCluster cluster;

  long file = new Random().nextLong();
  private final List<Participant> participants = new ArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @BeforeAll
  static void startNodes(@TempDir Path directory) throws IOException {
    cluster = new LocalCluster(directory, CODED);
  }

  @AfterAll
  static void stopNodes() throws IOException {
    cluster.close();
  }

  @AfterEach
  void leave() throws IOException {
    threads.shutdownNow();
    for (Participant participant : participants) {
      participant.close();
    }
  }

  SharedFile open(Algorithm algorithm) throws IOException {
    return open(algorithm, Wiring.direct());
  }

  SharedFile open(Algorithm algorithm, Wiring wiring) throws IOException {
    Participant participant = Participant.join(cluster, wiring, algorithm, SIZES, file);
    participants.add(participant);
    return participant.file();
  }

  <T> Future<T> start(Callable<T> task) {
    return threads.submit(task);
  }

  /** Always the same lines of lower-case letters. */
  static Bytes text(int bytes) {
    Random random = new Random(1);
    byte[] text = new byte[bytes];
    for (int i = 0; i < bytes; i++) {
      text[i] = (byte) (i % 32 == 31 ? '\n' : 'a' + random.nextInt(26));
    }
    return Bytes.wrap(text);
  }

  static Bytes splice(Bytes text, int at, int removed, String inserted) {
    return Bytes.wrap(
        ByteBuffer.allocate(text.length() - removed + inserted.length())
            .put(text.slice(0, at).asBuffer())
            .put(Bytes.utf8(inserted).asBuffer())
            .put(text.slice(at + removed, text.length() - at - removed).asBuffer())
            .array());
  }
}
