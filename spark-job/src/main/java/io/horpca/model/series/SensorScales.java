package io.horpca.model.series;

import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.stats.Descriptive;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.DenseBuffer;
import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Standardizes each series of a variable whose sensors differ in size by orders of magnitude. A
 * low-rank fit would else see only the largest, and judge all by their noise. Other variables are
 * left as they are, since an offset for each series can raise the ranks.
 */
final class SensorScales implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The low-rank fit's own slice scales even out a ratio of about this much. */
  private static final double MAX_RATIO = 100;

  private final SeriesAxes axes;

  /** By series, its location and then its scale; null if all are left as they are. */
  private final Engine.@Nullable Shared<double[][]> affine;

  /**
   * The size of one series.
   *
   * @param varies false if it mostly rests at one value, so that its scale says nothing of its size
   */
  record Entry(int series, double median, double scale, boolean varies) implements Serializable {
    static Entry of(int series, double[] values) {
      double[] sample = Descriptive.finiteSample(values);
      LocationScale own = LocationScale.of(sample);
      return new Entry(
          series, own.median(), own.scale(), Descriptive.interquartileRange(sample) > 0);
    }
  }

  SensorScales(Engine engine, SeriesAxes axes, List<Entry> entries) {
    this.axes = axes;
    double[][] maps = new double[2][(int) axes.series()];
    Arrays.fill(maps[1], 1);
    boolean needed = false;
    for (List<Entry> own :
        entries.stream()
            .collect(Collectors.groupingBy(entry -> axes.variableOf(entry.series())))
            .values()) {
      DoubleSummaryStatistics scales =
          own.stream().filter(Entry::varies).mapToDouble(Entry::scale).summaryStatistics();
      if (scales.getMax() > MAX_RATIO * scales.getMin()) {
        needed = true;
        for (Entry entry : own) {
          maps[0][entry.series()] = entry.median();
          maps[1][entry.series()] = entry.scale();
        }
      }
    }
    affine = needed ? engine.share(maps) : null;
  }

  boolean isIdentity() {
    return affine == null;
  }

  BlockTensor standardize(BlockTensor tensor) {
    return map(tensor, (value, location, scale) -> (value - location) / scale);
  }

  BlockTensor restore(BlockTensor tensor) {
    return map(tensor, (value, location, scale) -> location + scale * value);
  }

  private interface Formula extends Serializable {
    double apply(double value, double location, double scale);
  }

  private BlockTensor map(BlockTensor tensor, Formula formula) {
    Engine.Shared<double[][]> maps = affine;
    if (maps == null) {
      return tensor;
    }
    return tensor.map(
        tensor.precision(),
        block -> {
          DenseBuffer cells = block.cells().copy(block.cells().precision());
          SeriesAxes.Indices series = axes.seriesIn(block.box());
          int[] times = axes.timesIn(block.box()).offsets();
          for (int i = 0; i < series.numbers().length; i++) {
            double location = maps.value()[0][series.numbers()[i]];
            double scale = maps.value()[1][series.numbers()[i]];
            for (int time : times) {
              int offset = series.offsets()[i] + time;
              cells.set(offset, formula.apply(cells.get(offset), location, scale));
            }
          }
          return cells;
        });
  }
}
