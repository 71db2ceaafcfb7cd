package org.coaresfs.bench.report;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.bench.experiment.Parameter;
import org.coaresfs.bench.experiment.Scenario;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.block.RectangleConstraint;
import org.jfree.chart.title.LegendTitle;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.chart.ui.Size2D;

/** A scenario's picture: a caption with its fixed parameters, its panels, and one legend. */
public final class Figure {
  private static final int COLUMNS = 3;
  private static final int PANEL_WIDTH = 340;
  private static final int PANEL_HEIGHT = 280;
  private static final int MARGIN_HEIGHT = 30;
  private static final int WIDTH = COLUMNS * PANEL_WIDTH;

  private Figure() {}

  public static void write(Scenario scenario, List<Result> results, Path png) throws IOException {
    List<JFreeChart> panels =
        scenario.plotted().stream()
            .map(metric -> new Panel(scenario, metric, results).chart())
            .toList();
    int bottom = MARGIN_HEIGHT + (panels.size() + COLUMNS - 1) / COLUMNS * PANEL_HEIGHT;
    BufferedImage image =
        new BufferedImage(WIDTH, bottom + MARGIN_HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    canvas.setBackground(Color.WHITE);
    canvas.clearRect(0, 0, image.getWidth(), image.getHeight());
    canvas.setPaint(Color.DARK_GRAY);
    canvas.setFont(Panel.TEXT);
    canvas.drawString(caption(scenario), 10, 18);
    for (int i = 0; i < panels.size(); i++) {
      int left = i % COLUMNS * PANEL_WIDTH;
      int top = MARGIN_HEIGHT + i / COLUMNS * PANEL_HEIGHT;
      panels.get(i).draw(canvas, new Rectangle2D.Double(left, top, PANEL_WIDTH, PANEL_HEIGHT));
    }
    LegendTitle legend = new LegendTitle(panels.get(0).getPlot());
    legend.setItemFont(Panel.TEXT);
    legend.setItemLabelPadding(new RectangleInsets(2, 2, 2, 16));
    Size2D size = legend.arrange(canvas, RectangleConstraint.NONE);
    legend.draw(
        canvas, new Rectangle2D.Double((WIDTH - size.width) / 2, bottom, size.width, size.height));
    canvas.dispose();
    try (OutputStream out = Files.newOutputStream(png)) {
      ChartUtils.writeBufferedImageAsPNG(out, image);
    }
  }

  private static String caption(Scenario scenario) {
    return Stream.of(
            Parameter.FILE_BYTES,
            Parameter.WRITERS,
            Parameter.READERS,
            Parameter.SERVERS,
            Parameter.OPERATIONS,
            Parameter.PAUSE_MILLIS,
            Parameter.DELAY_MILLIS)
        .filter(parameter -> parameter != scenario.axis())
        .map(parameter -> parameter.title() + " " + parameter.show(scenario.base().get(parameter)))
        .collect(Collectors.joining(", ", scenario.name() + ": ", ""));
  }
}
