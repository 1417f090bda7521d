package io.horpca.model.series.incremental;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.model.series.NeighbourhoodModel;
import io.horpca.model.series.SeriesModel;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.tensor.Box;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a fit knows of the series of later data, numbered as that data numbers them.
 *
 * @param tucker of the fit's own shape
 * @param series null for a fit of the paper's models
 * @param newcomers the series with a label that the fit lacks
 */
public record History(
    TuckerDecomposition tucker,
    @Nullable SeriesModel series,
    SlidingWindow window,
    BitSet newcomers) {
  /** Like a whole record, a series needs three periods to show how it relates to the others. */
  private static final int MIN_PERIODS = 3;

  /** Returns the history of an array, which has neither a clock nor labels. */
  public static History ofArray(TuckerDecomposition tucker, SeriesModel series, SeriesAxes later) {
    return new History(tucker, series, SlidingWindow.empty(later), new BitSet());
  }

  /**
   * Returns the history of a table, for later data whose modes have the fit's labels and then any
   * new ones.
   *
   * @param window null if the fit has none, and then its low-rank tensor stands in
   * @param firstPeriod the number of the first period of that tensor
   */
  public static History ofTable(
      TuckerDecomposition tucker,
      @Nullable SeriesModel series,
      @Nullable SlidingWindow window,
      long firstPeriod,
      SeriesAxes later) {
    SeriesAxes own = new SeriesAxes(tucker.shape(), later.timeline(), later.scaling());
    int[] numbers = later.seriesIn(Box.of(WindowTensors.withPeriods(own, 1).shape())).numbers();
    int[] earlier = new int[(int) later.series()];
    Arrays.fill(earlier, -1);
    IntStream.range(0, numbers.length).forEach(s -> earlier[numbers[s]] = s);
    BitSet newcomers = new BitSet();
    IntStream.range(0, earlier.length).filter(s -> earlier[s] < 0).forEach(newcomers::set);
    SlidingWindow kept = window;
    if (kept == null) {
      kept =
          SlidingWindow.capacity(own) == 0
              ? SlidingWindow.empty(own)
              : WindowTensors.ofLowRank(tucker, own, firstPeriod);
    }
    return new History(
        tucker,
        series == null ? null : renumbered(series, numbers),
        kept.select(earlier),
        newcomers);
  }

  private static SeriesModel renumbered(SeriesModel model, int[] numbers) {
    return new SeriesModel(
        model.neighbourhoods().stream()
            .map(
                each ->
                    new NeighbourhoodModel(
                        Arrays.stream(each.series()).map(s -> numbers[s]).toArray(),
                        each.detector(),
                        each.predictors()))
            .toList(),
        model.filler());
  }

  /** Returns the newcomers, and the series that began too lately for others to judge them. */
  BitSet young() {
    BitSet young = (BitSet) newcomers.clone();
    int[] observed = window.observedTimes().stream().toArray();
    int needed =
        Math.min(
            Math.max(SeriesRecovery.MIN_TIMES, MIN_PERIODS * window.period()), observed.length / 2);
    IntStream.range(0, window.readings().length)
        .filter(s -> needed > 0 && window.firstReading(s) > observed[observed.length - needed])
        .forEach(young::set);
    return young;
  }
}
