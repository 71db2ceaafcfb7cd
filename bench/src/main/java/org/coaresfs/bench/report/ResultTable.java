package org.coaresfs.bench.report;

import java.io.Closeable;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.coaresfs.bench.experiment.Measurement;
import org.coaresfs.bench.experiment.Metric;
import org.coaresfs.bench.experiment.Parameter;
import org.coaresfs.bench.experiment.Setup;

/** A scenario's CSV file. Each row is written at once, so that a run cut short keeps its rows. */
public final class ResultTable implements Closeable {
  private final CSVPrinter out;

  public ResultTable(Path file) throws IOException {
    List<String> header = new ArrayList<>(List.of("algorithm", "scheme"));
    List.of(Parameter.values()).forEach(parameter -> header.add(parameter.column()));
    List.of(Metric.values()).forEach(metric -> header.add(metric.column()));
    header.addAll(List.of("status", "reason"));
    out =
        CSVFormat.DEFAULT
            .builder()
            .setRecordSeparator('\n')
            .get()
            .print(Files.newBufferedWriter(file));
    out.printRecord(header);
  }

  public void add(Result result) throws IOException {
    Setup setup = result.point().setup();
    Measurement measurement = result.measurement();
    List<Object> row = new ArrayList<>(List.of(setup.algorithm(), setup.scheme()));
    for (Parameter parameter : Parameter.values()) {
      row.add(setup.get(parameter));
    }
    for (Metric metric : Metric.values()) {
      Double figure = measurement.figures().get(metric);
      row.add(
          figure == null
              ? ""
              : BigDecimal.valueOf(figure)
                  .setScale(3, RoundingMode.HALF_UP)
                  .stripTrailingZeros()
                  .toPlainString());
    }
    row.add(measurement.status().name().toLowerCase(Locale.ROOT));
    row.add(measurement.reason());
    out.printRecord(row);
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
