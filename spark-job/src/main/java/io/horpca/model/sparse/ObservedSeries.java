package io.horpca.model.sparse;

import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.stats.Descriptive;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.Block;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The readings of one series, standardized, in the order of their times. */
final class ObservedSeries implements Serializable {
  private static final long serialVersionUID = 1L;

  final int number;
  final int variable;
  final int[] times;
  final double[] values;

  ObservedSeries(int number, int variable, int[] times, double[] values) {
    this.number = number;
    this.variable = variable;
    this.times = times;
    this.values = values;
  }

  /** Returns the series that have readings in a block, which must span all of time. */
  static ObservedSeries[] in(Block block, SeriesAxes axes, LocationScale units) {
    SeriesAxes.Indices series = axes.seriesIn(block.box());
    int[] offsets = axes.timesIn(block.box()).offsets();
    double[] cells = block.cells().doubles();
    int[] times = new int[offsets.length];
    double[] values = new double[offsets.length];
    List<ObservedSeries> found = new ArrayList<>();
    for (int s = 0; s < series.numbers().length; s++) {
      int count = 0;
      for (int t = 0; t < offsets.length; t++) {
        double value = cells[series.offsets()[s] + offsets[t]];
        if (Double.isFinite(value)) {
          times[count] = t;
          values[count++] = (value - units.median()) / units.scale();
        }
      }
      if (count > 0) {
        int number = series.numbers()[s];
        found.add(
            new ObservedSeries(
                number,
                axes.variableOf(number),
                Arrays.copyOf(times, count),
                Arrays.copyOf(values, count)));
      }
    }
    return found.toArray(ObservedSeries[]::new);
  }

  int size() {
    return times.length;
  }

  /** Returns the readings at some positions. */
  ObservedSeries filter(IntPredicate keeps) {
    int[] kept = IntStream.range(0, size()).filter(keeps).toArray();
    return new ObservedSeries(
        number,
        variable,
        Arrays.stream(kept).map(i -> times[i]).toArray(),
        Descriptive.select(values, kept));
  }
}
