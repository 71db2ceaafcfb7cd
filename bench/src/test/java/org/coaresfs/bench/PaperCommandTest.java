package org.coaresfs.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.imageio.ImageIO;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.coaresfs.bench.experiment.Algorithm;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaperCommandTest {
  @TempDir Path out;
  private final StringWriter printed = new StringWriter();
  private final StringWriter errors = new StringWriter();

  @Test
  void aTinyInstanceOfEachAlgorithmRunsOnRealNodes() throws IOException {
    int exit =
        run(
            "--scenario file-size,ec-dap,reconfigure-servers --file-size 256K --block-size 32K --servers 3"
                + " --readers 1 --writers 1 --operations 1 --pause 10ms --delay 1ms"
                + " --reconfigurations 2 --reconfigure-every 10ms");

    assertThat(exit).as("%s%s", printed, errors).isZero();
    List<CSVRecord> rows = new ArrayList<>(rows("file-size"));
    rows.addAll(rows("ec-dap"));
    assertThat(rows.stream().map(row -> Algorithm.parse(row.get("algorithm"))))
        .containsOnly(Algorithm.values());
    for (CSVRecord row : rows) {
      double copies = row.get("scheme").equals("replica:3") ? 3 : 1.5;
      assertThat(figure(row, "stored_mib"))
          .as("%s", row)
          .isCloseTo(0.25 * copies, withinPercentage(35));
      assertThat(figure(row, "prevailed_percent")).as("%s", row).isEqualTo(100);
      assertThat(figure(row, "torn")).as("%s", row).isZero();
      assertThat(figure(row, "sent_mib")).as("%s", row).isPositive();
      assertThat(figure(row, "update_ms")).as("the added delay in %s", row).isGreaterThan(1);
    }
    assertThat(rows("reconfigure-servers"))
        .hasSize(3)
        .allSatisfy(row -> assertThat(figure(row, "reconfiguration_ms")).isPositive())
        .allSatisfy(row -> assertThat(figure(row, "prevailed_percent")).isEqualTo(100));
    assertThat(ImageIO.read(out.resolve("file-size.png").toFile()).getWidth()).isPositive();
    assertThat(out).isDirectoryNotContaining(Files::isDirectory);
  }

  @Test
  void aPointThatCannotFitInMemoryIsSkippedWithItsReason() throws IOException {
    assertThat(run("--scenario file-size --algorithm CoABD --file-size 1G")).isZero();

    CSVRecord row = rows("file-size").get(0);
    assertThat(row.get("status")).isEqualTo("skipped");
    assertThat(row.get("reason")).contains("needs a heap");
    assertThat(row.get("update_ms")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--scenario sizes | is no scenario",
        "--algorithm Paxos | is no algorithm",
        "--servers 2 | use 3 to 32",
        "--file-size 2G | use 1 B to 1 GiB",
        "--file-size large | is not a size",
        "--servers 3 --parity 2 | is impossible",
        "--scenario parity --readers 1,2 | give one value",
        "--scenario parity --algorithm CoABD | none of those algorithms",
        "--samples 0 | at least 1"
      })
  void badInputGetsOneLineAndChangesNothing(String arguments, String cause) {
    assertThat(run(arguments)).isEqualTo(2);
    assertThat(errors.toString()).hasLineCount(1).contains(cause);
    assertThat(out).isEmptyDirectory();
  }

  private int run(String arguments) {
    List<String> all = new ArrayList<>(List.of("--out", out.toString()));
    all.addAll(List.of(arguments.split(" ")));
    return PaperCommand.run(
        new PrintWriter(printed, true), new PrintWriter(errors, true), all.toArray(String[]::new));
  }

  private List<CSVRecord> rows(String scenario) throws IOException {
    try (Reader in = Files.newBufferedReader(out.resolve(scenario + ".csv"))) {
      return CSVFormat.DEFAULT.builder().setHeader().get().parse(in).getRecords();
    }
  }

  private static double figure(CSVRecord row, String column) {
    return Double.parseDouble(row.get(column));
  }
}
