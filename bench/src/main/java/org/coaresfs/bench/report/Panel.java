package org.coaresfs.bench.report;

import java.awt.Color;
import java.awt.Font;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import org.coaresfs.bench.experiment.Algorithm;
import org.coaresfs.bench.experiment.Metric;
import org.coaresfs.bench.experiment.Scenario;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.axis.CategoryLabelPositions;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.CategoryItemRenderer;
import org.jfree.chart.renderer.category.LineAndShapeRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.data.category.DefaultCategoryDataset;

/** The chart of one metric: lines along the scenario's axis, or bars if that has one value. */
record Panel(Scenario scenario, Metric metric, List<Result> results) {
  static final Font TEXT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);

  private static final Font TITLE = TEXT.deriveFont(Font.BOLD, 13);
  private static final int MAX_UPRIGHT_LABELS = 5;

  JFreeChart chart() {
    DefaultCategoryDataset data = new DefaultCategoryDataset();
    DoubleSummaryStatistics range = new DoubleSummaryStatistics();
    for (Result result : results) {
      Double figure = result.measurement().figures().get(metric);
      data.addValue(
          figure, result.point().setup().algorithm(), scenario.axis().show(result.point().x()));
      if (figure != null) {
        range.accept(figure);
      }
    }
    boolean bars = data.getColumnCount() == 1;
    CategoryPlot plot =
        new CategoryPlot(
            data,
            horizontal(data.getColumnCount()),
            vertical(range, bars),
            bars ? bars() : lines());
    for (int row = 0; row < data.getRowCount(); row++) {
      Ink ink = Ink.of((Algorithm) data.getRowKey(row));
      plot.getRenderer().setSeriesPaint(row, bars ? ink.fill() : ink.color());
      plot.getRenderer().setSeriesStroke(row, ink.stroke());
      plot.getRenderer().setSeriesShape(row, ink.mark());
    }
    plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
    plot.getRangeAxis().setTickLabelFont(TEXT);
    JFreeChart chart = new JFreeChart(metric.title(), TITLE, plot, false);
    chart.setBackgroundPaint(Color.WHITE);
    return chart;
  }

  private CategoryAxis horizontal(int labels) {
    CategoryAxis axis = new CategoryAxis(scenario.axis().title());
    axis.setLabelFont(TEXT);
    axis.setTickLabelFont(TEXT);
    if (labels > MAX_UPRIGHT_LABELS) {
      axis.setCategoryLabelPositions(CategoryLabelPositions.UP_45);
    }
    return axis;
  }

  private ValueAxis vertical(DoubleSummaryStatistics range, boolean bars) {
    if (metric == Metric.PREVAILED_PERCENT) {
      NumberAxis axis = new NumberAxis();
      axis.setRange(0, 108);
      return axis;
    } else if (bars || range.getMin() <= 0 || range.getMax() < 10 * range.getMin()) {
      NumberAxis axis = new NumberAxis();
      axis.setRange(0, range.getMax() > 0 ? 1.12 * range.getMax() : 1);
      return axis;
    }
    LogAxis axis = new LogAxis();
    axis.setRange(
        Math.pow(10, Math.floor(Math.log10(range.getMin()))),
        1.01 * Math.pow(10, Math.ceil(Math.log10(range.getMax()))));
    axis.setTickUnit(new NumberTickUnit(1, format("#,##0.###"), 9));
    axis.setNumberFormatOverride(format("#,##0.###"));
    axis.setMinorTickMarksVisible(true);
    return axis;
  }

  private static CategoryItemRenderer lines() {
    return new LineAndShapeRenderer();
  }

  private static CategoryItemRenderer bars() {
    BarRenderer bars = new BarRenderer();
    bars.setBarPainter(new StandardBarPainter());
    bars.setShadowVisible(false);
    bars.setMaximumBarWidth(0.25);
    bars.setDefaultItemLabelGenerator(
        new StandardCategoryItemLabelGenerator("{2}", format("#,##0")));
    bars.setDefaultItemLabelFont(TEXT);
    bars.setDefaultItemLabelsVisible(true);
    return bars;
  }

  private static DecimalFormat format(String pattern) {
    return new DecimalFormat(pattern, DecimalFormatSymbols.getInstance(Locale.ROOT));
  }
}
