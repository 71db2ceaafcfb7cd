package org.coaresfs.bench.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Shape;
import java.awt.Stroke;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Rectangle2D;
import org.coaresfs.bench.experiment.Algorithm;
import org.jfree.chart.util.ShapeUtils;

/**
 * How an algorithm looks in every plot. The colour tells the register; whole-file forms are dashed,
 * and paler as bars.
 */
record Ink(Color color, Color fill, Stroke stroke, Shape mark) {
  static Ink of(Algorithm algorithm) {
    Color color =
        new Color(
            switch (algorithm) {
              case CO_ABD, CO_ABD_F -> 0xE69F00;
              case CO_ARES_ABD, CO_ARES_ABD_F -> 0x009E73;
              case CO_ARES_EC, CO_ARES_EC_F -> 0x0072B2;
              case CO_ARES_EC_UNOPTIMIZED, CO_ARES_EC_F_UNOPTIMIZED -> 0xCC79A7;
              case PRODUCT -> 0x000000;
            });
    return switch (algorithm.shape()) {
      case WHOLE ->
          new Ink(
              color,
              new Color(color.getRed(), color.getGreen(), color.getBlue(), 100),
              new BasicStroke(
                  1.6f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {5, 4}, 0),
              new Rectangle2D.Double(-3, -3, 6, 6));
      case LINKED ->
          new Ink(color, color, new BasicStroke(1.6f), new Ellipse2D.Double(-3.5, -3.5, 7, 7));
      case INDEXED -> new Ink(color, color, new BasicStroke(2.4f), ShapeUtils.createDiamond(5));
    };
  }
}
