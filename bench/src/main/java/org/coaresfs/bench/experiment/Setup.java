package org.coaresfs.bench.experiment;

import static org.coaresfs.bench.experiment.Parameter.DELAY_MILLIS;
import static org.coaresfs.bench.experiment.Parameter.FILE_BYTES;
import static org.coaresfs.bench.experiment.Parameter.MAX_BLOCK_BYTES;
import static org.coaresfs.bench.experiment.Parameter.MIN_BLOCK_BYTES;
import static org.coaresfs.bench.experiment.Parameter.OPERATIONS;
import static org.coaresfs.bench.experiment.Parameter.PARITY;
import static org.coaresfs.bench.experiment.Parameter.PAUSE_MILLIS;
import static org.coaresfs.bench.experiment.Parameter.READERS;
import static org.coaresfs.bench.experiment.Parameter.RECONFIGURATIONS;
import static org.coaresfs.bench.experiment.Parameter.RECONFIGURATION_PAUSE_MILLIS;
import static org.coaresfs.bench.experiment.Parameter.SERVERS;
import static org.coaresfs.bench.experiment.Parameter.WRITERS;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.coaresfs.bench.file.RabinSizes;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Scheme;

/** Everything that defines a trial. Equal setups are measured once. */
public record Setup(Algorithm algorithm, Churn churn, Map<Parameter, Integer> values) {
  /** The paper's usual values on Emulab. */
  static final Setup PUBLISHED =
      new Setup(Algorithm.CO_ABD, Churn.NONE, Map.of())
          .with(FILE_BYTES, 4 << 20)
          .with(READERS, 5)
          .with(WRITERS, 5)
          .with(SERVERS, 11)
          .with(PARITY, 0)
          .with(MIN_BLOCK_BYTES, 512 << 10)
          .with(MAX_BLOCK_BYTES, 1 << 20)
          .with(OPERATIONS, 20)
          .with(PAUSE_MILLIS, 3000)
          .with(DELAY_MILLIS, 0)
          .with(RECONFIGURATIONS, 5)
          .with(RECONFIGURATION_PAUSE_MILLIS, 15_000);

  public Setup {
    values = Map.copyOf(values);
  }

  public int get(Parameter parameter) {
    return Objects.requireNonNull(values.get(parameter));
  }

  Setup with(Parameter parameter, int value) {
    Map<Parameter, Integer> changed = new HashMap<>(values);
    changed.put(parameter, parameter.check(value));
    return new Setup(algorithm, churn, changed);
  }

  Setup with(Algorithm other) {
    return new Setup(other, churn, values);
  }

  Setup with(Churn other) {
    return new Setup(algorithm, other, values);
  }

  /** The same trial, with every value as it takes effect. */
  Setup effective() {
    Scheme coded = scheme(true);
    boolean codes = algorithm.isErasureCoded() || churn == Churn.RANDOM_DAP;
    Setup setup = with(PARITY, codes ? coded.n() - coded.k() : 0);
    if (churn == Churn.NONE) {
      setup = setup.with(RECONFIGURATIONS, 0).with(RECONFIGURATION_PAUSE_MILLIS, 0);
    }
    if (algorithm == Algorithm.PRODUCT) {
      return setup
          .with(MIN_BLOCK_BYTES, BlockSizes.DEFAULT.minBytes())
          .with(MAX_BLOCK_BYTES, BlockSizes.DEFAULT.maxBytes());
    }
    long twice = Math.min(1L << 30, 2L * get(MIN_BLOCK_BYTES));
    return setup.with(MAX_BLOCK_BYTES, (int) Math.max(twice, get(MAX_BLOCK_BYTES)));
  }

  /** The scheme that the trial starts with. */
  public Scheme scheme() {
    return scheme(algorithm.isErasureCoded());
  }

  Scheme scheme(boolean erasureCoded) {
    int servers = get(SERVERS);
    int parity = get(PARITY) == 0 ? (servers - 1) / 2 : get(PARITY);
    return erasureCoded ? Scheme.erasureCoded(servers - parity, parity) : Scheme.replica(servers);
  }

  RabinSizes rabinSizes() {
    return new RabinSizes(get(MIN_BLOCK_BYTES), get(MIN_BLOCK_BYTES), get(MAX_BLOCK_BYTES));
  }

  int clients() {
    return get(READERS) + get(WRITERS);
  }

  /**
   * A rough bound on the heap that the trial takes. Each client has three copies of the file, and a
   * value on its way exists about three times for each node that it goes to or comes from.
   */
  public long heapBytes() {
    long file = get(FILE_BYTES);
    long value =
        algorithm.shape() == Algorithm.Shape.WHOLE
            ? file
            : Math.min(file, 3L * get(MIN_BLOCK_BYTES));
    Scheme scheme = churn == Churn.NONE ? scheme() : scheme(false);
    return file + clients() * (3 * file + 3 * value * scheme.n() / scheme.k());
  }
}
