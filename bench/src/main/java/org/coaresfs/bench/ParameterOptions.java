package org.coaresfs.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.coaresfs.bench.experiment.Parameter;
import org.coaresfs.cli.values.Size;
import picocli.CommandLine.Option;

/** The options that replace the paper's parameters. */
final class ParameterOptions {
  @Option(
      names = "--file-size",
      split = ",",
      paramLabel = "SIZE",
      description = "The file's first size, such as 4M.")
  private List<Size> fileSizes = new ArrayList<>();

  @Option(names = "--readers", split = ",", paramLabel = "N")
  private List<Long> readers = new ArrayList<>();

  @Option(names = "--writers", split = ",", paramLabel = "N")
  private List<Long> writers = new ArrayList<>();

  @Option(names = "--servers", split = ",", paramLabel = "N")
  private List<Long> servers = new ArrayList<>();

  @Option(
      names = "--parity",
      split = ",",
      paramLabel = "M",
      description = "Parity fragments; 0 for just under half of the servers.")
  private List<Long> parities = new ArrayList<>();

  @Option(
      names = "--block-size",
      split = ",",
      paramLabel = "SIZE",
      description = "The paper's minimum and average block size.")
  private List<Size> blockSizes = new ArrayList<>();

  @Option(
      names = "--max-block-size",
      paramLabel = "SIZE",
      description = "Raised to twice the minimum if it is less.")
  private List<Size> maxBlockSizes = new ArrayList<>();

  @Option(names = "--operations", paramLabel = "N", description = "By each reader and each writer.")
  private List<Long> operations = new ArrayList<>();

  @Option(
      names = "--pause",
      paramLabel = "TIME",
      description = "The longest pause before an operation, such as 3s.")
  private List<Duration> pauses = new ArrayList<>();

  @Option(
      names = "--delay",
      paramLabel = "TIME",
      description = "Added to each round trip of a client, such as 2ms.")
  private List<Duration> delays = new ArrayList<>();

  @Option(
      names = "--reconfigurations",
      paramLabel = "N",
      description = "In the scenarios that reconfigure.")
  private List<Long> reconfigurations = new ArrayList<>();

  @Option(
      names = "--reconfigure-every",
      paramLabel = "TIME",
      description = "The pause before each of them.")
  private List<Duration> reconfigurationPauses = new ArrayList<>();

  /** The values of the options that were given, each checked. */
  Map<Parameter, List<Integer>> chosen() {
    Map<Parameter, List<Integer>> chosen = new EnumMap<>(Parameter.class);
    put(chosen, Parameter.FILE_BYTES, fileSizes, Size::bytes);
    put(chosen, Parameter.READERS, readers, Long::longValue);
    put(chosen, Parameter.WRITERS, writers, Long::longValue);
    put(chosen, Parameter.SERVERS, servers, Long::longValue);
    put(chosen, Parameter.PARITY, parities, Long::longValue);
    put(chosen, Parameter.MIN_BLOCK_BYTES, blockSizes, Size::bytes);
    put(chosen, Parameter.MAX_BLOCK_BYTES, maxBlockSizes, Size::bytes);
    put(chosen, Parameter.OPERATIONS, operations, Long::longValue);
    put(chosen, Parameter.PAUSE_MILLIS, pauses, Duration::toMillis);
    put(chosen, Parameter.DELAY_MILLIS, delays, Duration::toMillis);
    put(chosen, Parameter.RECONFIGURATIONS, reconfigurations, Long::longValue);
    put(chosen, Parameter.RECONFIGURATION_PAUSE_MILLIS, reconfigurationPauses, Duration::toMillis);
    return chosen;
  }

  private static <T> void put(
      Map<Parameter, List<Integer>> chosen,
      Parameter parameter,
      List<T> given,
      ToLongFunction<T> number) {
    if (!given.isEmpty()) {
      chosen.put(
          parameter,
          given.stream()
              .map(each -> parameter.check(number.applyAsLong(each)))
              .distinct()
              .toList());
    }
  }
}
