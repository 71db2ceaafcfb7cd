package org.coaresfs.bench.experiment;

import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.ThreadLocalRandom;
import org.coaresfs.bench.cluster.Client;
import org.coaresfs.bench.cluster.LocalCluster;
import org.coaresfs.bench.cluster.Wiring;
import org.coaresfs.bench.file.BlockName;
import org.coaresfs.bench.file.FragmentedFile;
import org.coaresfs.bench.file.ProductFile;
import org.coaresfs.bench.file.RabinSizes;
import org.coaresfs.bench.file.SharedFile;
import org.coaresfs.bench.file.WholeFile;

/** A reader or a writer: a client of its own, which runs one algorithm on one file. */
public record Participant(Client client, SharedFile file) implements Closeable {
  /** The product divides by its volume's sizes, and ignores those given. */
  public static Participant join(
      LocalCluster cluster, Wiring wiring, Algorithm algorithm, RabinSizes sizes, long file)
      throws IOException {
    Client client = cluster.connect(wiring);
    try {
      return new Participant(client, open(client, algorithm, sizes, file));
    } catch (IOException | RuntimeException e) {
      client.close();
      throw e;
    }
  }

  private static SharedFile open(Client client, Algorithm algorithm, RabinSizes sizes, long file)
      throws IOException {
    return switch (algorithm.shape()) {
      case WHOLE ->
          new WholeFile(client.coares().coverable(BlockName.genesis(file).key(), algorithm.form()));
      case LINKED ->
          new FragmentedFile(
              file,
              ThreadLocalRandom.current().nextLong(),
              sizes,
              key -> client.coares().coverable(key, algorithm.form()));
      case INDEXED -> new ProductFile(client.openProduct(), Long.toHexString(file));
    };
  }

  @Override
  public void close() throws IOException {
    try (client) {
      file.close();
    }
  }
}
