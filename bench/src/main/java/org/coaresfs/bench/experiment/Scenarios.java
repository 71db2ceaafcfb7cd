package org.coaresfs.bench.experiment;

import static org.coaresfs.bench.experiment.Algorithm.CO_ABD;
import static org.coaresfs.bench.experiment.Algorithm.CO_ABD_F;
import static org.coaresfs.bench.experiment.Algorithm.CO_ARES_ABD;
import static org.coaresfs.bench.experiment.Algorithm.CO_ARES_ABD_F;
import static org.coaresfs.bench.experiment.Algorithm.CO_ARES_EC;
import static org.coaresfs.bench.experiment.Algorithm.CO_ARES_EC_F;
import static org.coaresfs.bench.experiment.Algorithm.CO_ARES_EC_F_UNOPTIMIZED;
import static org.coaresfs.bench.experiment.Algorithm.CO_ARES_EC_UNOPTIMIZED;
import static org.coaresfs.bench.experiment.Algorithm.PRODUCT;
import static org.coaresfs.bench.experiment.Metric.COLD_READ_MS;
import static org.coaresfs.bench.experiment.Metric.LOST_PERCENT;
import static org.coaresfs.bench.experiment.Metric.PREVAILED_PERCENT;
import static org.coaresfs.bench.experiment.Metric.READ_MS;
import static org.coaresfs.bench.experiment.Metric.RECEIVED_MIB;
import static org.coaresfs.bench.experiment.Metric.RECONFIGURATION_MS;
import static org.coaresfs.bench.experiment.Metric.SENT_MIB;
import static org.coaresfs.bench.experiment.Metric.STORED_MIB;
import static org.coaresfs.bench.experiment.Metric.UPDATE_MS;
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

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The paper's evaluation section, at its own size or at a quick one. */
public final class Scenarios {
  private static final int KIB = 1 << 10;
  private static final int MIB = 1 << 20;

  private static final List<Algorithm> SEVEN =
      List.of(CO_ABD, CO_ARES_ABD, CO_ABD_F, CO_ARES_ABD_F, CO_ARES_EC, CO_ARES_EC_F, PRODUCT);
  private static final List<Algorithm> FRAGMENTED =
      List.of(CO_ABD_F, CO_ARES_ABD_F, CO_ARES_EC_F, PRODUCT);
  private static final List<Algorithm> CODED = List.of(CO_ARES_EC, CO_ARES_EC_F, PRODUCT);
  private static final List<Algorithm> BOTH_EC_DAPS =
      List.of(CO_ARES_EC_UNOPTIMIZED, CO_ARES_EC, CO_ARES_EC_F_UNOPTIMIZED, CO_ARES_EC_F);
  private static final List<Algorithm> RECONFIGURABLE =
      List.of(CO_ARES_ABD, CO_ARES_ABD_F, CO_ARES_EC, CO_ARES_EC_F, PRODUCT);
  private static final List<Metric> CONTENDED = List.of(UPDATE_MS, READ_MS, PREVAILED_PERCENT);

  private final boolean quick;

  /** Five writers and five readers on eleven servers. */
  private final Setup emulab;

  /** One writer and one reader on six servers. */
  private final Setup aws;

  private Scenarios(boolean quick) {
    this.quick = quick;
    Setup paced =
        quick
            ? Setup.PUBLISHED
                .with(OPERATIONS, 4)
                .with(PAUSE_MILLIS, 300)
                .with(RECONFIGURATIONS, 3)
                .with(RECONFIGURATION_PAUSE_MILLIS, 200)
            : Setup.PUBLISHED;
    // A quarter of the bytes, in as many blocks.
    this.emulab =
        quick
            ? paced
                .with(FILE_BYTES, MIB)
                .with(MIN_BLOCK_BYTES, 128 * KIB)
                .with(MAX_BLOCK_BYTES, 256 * KIB)
            : paced;
    this.aws =
        paced
            .with(READERS, 1)
            .with(WRITERS, 1)
            .with(SERVERS, 6)
            .with(PARITY, 1)
            .with(OPERATIONS, quick ? 3 : 50);
  }

  public static List<Scenario> all(boolean quick) {
    Scenarios paper = new Scenarios(quick);
    return Stream.of(
            paper.fileSizes(), paper.scalability(), paper.blockSizes(), paper.reconfiguration())
        .flatMap(List::stream)
        .toList();
  }

  private List<Scenario> fileSizes() {
    List<Integer> all = doubling(MIB, 512 * MIB);
    List<Integer> shared = pick(all, 256 * KIB, MIB, 4 * MIB);
    List<Integer> alone = pick(all, MIB, 16 * MIB);
    List<Metric> everything =
        List.of(UPDATE_MS, READ_MS, PREVAILED_PERCENT, LOST_PERCENT, SENT_MIB, STORED_MIB);
    List<Metric> latencies = List.of(UPDATE_MS, READ_MS, COLD_READ_MS);
    Setup far = aws.with(SERVERS, 5).with(PARITY, 2).with(DELAY_MILLIS, 2).with(OPERATIONS, 3);
    return List.of(
        new Scenario("file-size", emulab, FILE_BYTES, shared, SEVEN, everything),
        new Scenario("file-size-one-writer", aws, FILE_BYTES, alone, SEVEN, latencies),
        new Scenario(
            "ec-dap",
            emulab,
            FILE_BYTES,
            shared,
            BOTH_EC_DAPS,
            List.of(UPDATE_MS, READ_MS, RECEIVED_MIB)),
        new Scenario(
            "parity",
            emulab,
            PARITY,
            pick(List.of(1, 2, 3, 4, 5), 1, 5),
            CODED,
            List.of(UPDATE_MS, READ_MS, STORED_MIB)),
        new Scenario(
            "product",
            far,
            FILE_BYTES,
            pick(List.of(512 * MIB), 16 * MIB),
            List.of(CO_ARES_EC_F, PRODUCT),
            latencies));
  }

  private List<Scenario> scalability() {
    List<Integer> clients = pick(List.of(5, 10, 15, 20, 25), 5, 25);
    return List.of(
        new Scenario("readers", emulab, READERS, clients, SEVEN, CONTENDED),
        new Scenario("writers", emulab, WRITERS, clients, SEVEN, CONTENDED),
        new Scenario(
            "servers", emulab, SERVERS, pick(List.of(3, 5, 7, 9, 11), 3, 11), SEVEN, CONTENDED));
  }

  private List<Scenario> blockSizes() {
    return List.of(
        new Scenario(
            "block-size",
            emulab.with(PARITY, 1),
            MIN_BLOCK_BYTES,
            pick(doubling(8 * KIB, MIB), 8 * KIB, 32 * KIB, 256 * KIB),
            FRAGMENTED,
            CONTENDED),
        new Scenario(
            "large-blocks",
            aws.with(FILE_BYTES, (quick ? 32 : 512) * MIB)
                .with(MAX_BLOCK_BYTES, 4 * MIB)
                .with(OPERATIONS, quick ? 3 : 20),
            MIN_BLOCK_BYTES,
            pick(doubling(2 * MIB, 64 * MIB), 2 * MIB, 8 * MIB),
            FRAGMENTED,
            List.of(UPDATE_MS, READ_MS, SENT_MIB)));
  }

  private List<Scenario> reconfiguration() {
    List<Integer> readers = pick(List.of(5, 10, 15, 20, 25), 5);
    List<Metric> plotted = List.of(UPDATE_MS, READ_MS, RECONFIGURATION_MS);
    return List.of(
        new Scenario(
            "reconfigure-same-dap",
            emulab.with(Churn.SAME_DAP),
            READERS,
            readers,
            RECONFIGURABLE,
            plotted),
        new Scenario(
            "reconfigure-random-dap",
            emulab.with(Churn.RANDOM_DAP),
            READERS,
            readers,
            CODED,
            plotted),
        new Scenario(
            "reconfigure-servers",
            emulab.with(Churn.CHANGING_SERVERS),
            READERS,
            readers,
            CODED,
            plotted));
  }

  private List<Integer> pick(List<Integer> published, Integer... whenQuick) {
    return quick ? List.of(whenQuick) : published;
  }

  private static List<Integer> doubling(int from, int to) {
    return IntStream.iterate(from, size -> size <= to, size -> 2 * size).boxed().toList();
  }
}
