package io.horpca.pipeline.fit;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.decompose.CpDecomposition;
import io.horpca.decompose.TuckerDecomposition;
import io.horpca.io.SavedLayout;
import io.horpca.io.TensorSource;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.linalg.Matrix;
import io.horpca.model.Algorithm;
import io.horpca.model.background.Background;
import io.horpca.model.background.BackgroundFit;
import io.horpca.model.foldin.FoldIn;
import io.horpca.model.foldin.SliceRegression;
import io.horpca.model.series.SeriesModel;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.model.series.incremental.History;
import io.horpca.model.series.incremental.IncrementalRecovery;
import io.horpca.model.series.incremental.SlidingWindow;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.pipeline.domain.LastTotals;
import io.horpca.tensor.Axis;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a run has learnt: the decompositions of its low-rank tensor, with the labels and the scaling
 * of its input. It refers to no Spark context or file system, so a task can hold it. {@link
 * FitStore} stores it; Java serialization only carries it between JVMs of one application.
 *
 * @param shape that of the tensor that was fitted
 * @param tableLayout how the input was read, if it was a table
 * @param factors one for each mode; none if a mode is too long for the driver
 * @param tucker the factors with their core; null if that is too large for the driver
 * @param series what was learnt of the time series; null if the input had none, or too many
 * @param window the latest readings of a table with time; null if they were not kept
 * @param totals null if the table had no running totals
 * @param emptySlices for each mode, those that had no reading; null if that is not known
 * @param background the scene, if the model was {@code background}
 */
public record FittedModel(
    List<Long> shape,
    List<Integer> ranks,
    List<Axis> axes,
    @Nullable Timeline timeline,
    @Nullable Scaling scaling,
    @Nullable SavedLayout tableLayout,
    List<Matrix> factors,
    @Nullable TuckerDecomposition tucker,
    @Nullable CpDecomposition cp,
    @Nullable SeriesModel series,
    @Nullable SlidingWindow window,
    @Nullable LastTotals totals,
    @Nullable List<List<Integer>> emptySlices,
    @Nullable BackgroundFit background)
    implements Serializable {

  /** Copies the lists, into ones that are serializable. */
  public FittedModel {
    shape = List.copyOf(shape);
    ranks = List.copyOf(ranks);
    axes = List.copyOf(axes);
    factors = List.copyOf(factors);
  }

  /**
   * Returns the algorithm that fits new slices to this model.
   *
   * @param mode the mode along which they are new; null for the one whose size differs from the
   *     fit's, or else the time mode, or else mode 0
   */
  public Algorithm foldIn(TensorSource slices, @Nullable Integer mode) {
    if (background != null && (mode == null || mode == background.timeMode())) {
      return new Background(background.timeMode(), null, background);
    }
    Shape size = slices.shape();
    FoldIn foldIn = new FoldIn(requireTucker(), newMode(size, mode));
    if (timeline == null || foldIn.mode() != timeline.firstMode()) {
      return foldIn;
    }
    SeriesAxes later = new SeriesAxes(size, timeline, scaling);
    if (tableLayout == null || !hasClock()) {
      SliceRegression.requireShape(foldIn.history().shape(), foldIn.mode(), size);
      return series == null
          ? foldIn
          : new IncrementalRecovery(History.ofArray(foldIn.history(), series, later), later, 0);
    }
    SavedLayout layout =
        slices
            .layout()
            .orElseThrow(() -> new BadInputException("The fit is of a table; give a table."));
    if (later.series() > SeriesRecovery.MAX_SERIES) {
      return foldIn.extendedTo(size);
    }
    History history =
        History.ofTable(foldIn.history(), series, window, firstPeriod(tableLayout), later);
    return new IncrementalRecovery(history, later, firstPeriod(layout));
  }

  /** Tells whether later rows can update the fit: it is of a table with time, and not too large. */
  public boolean isUpdatable() {
    return timeline != null
        && hasClock()
        && tucker != null
        && keepsWindow(new SeriesAxes(tucker.shape(), timeline, scaling));
  }

  /** Tells whether the timeline is a table's own time, and not a key that {@code smooth} named. */
  private boolean hasClock() {
    int timeModes = tableLayout == null ? 0 : LayoutJson.read(tableLayout.json()).timeModes();
    return new Timeline(axes.size() - timeModes, axes.size() - 1).equals(timeline);
  }

  /** Tells whether a table has few enough series for its fit to keep their latest readings. */
  public static boolean keepsWindow(SeriesAxes axes) {
    // Half, so that an update still has room for new ones.
    return axes.series() <= SeriesRecovery.MAX_SERIES / 2 && SlidingWindow.capacity(axes) > 0;
  }

  /** Returns the number of the first period of a table with time. */
  public static long firstPeriod(SavedLayout layout) {
    return Objects.requireNonNull(LayoutJson.read(layout.json()).time()).grid().firstPeriod();
  }

  /**
   * Returns, for each mode of some new slices, those of which this fit had readings.
   *
   * @param slices as the user gave them
   */
  public List<BitSet> knownSlices(TensorSource slices, @Nullable Integer mode) {
    if (emptySlices == null || slices.shape().order() != shape.size()) {
      return List.of();
    }
    int newMode =
        tableLayout == null
            ? newMode(slices.shape(), mode)
            : slices.timeline().map(Timeline::firstMode).orElse(0);
    List<BitSet> known = new ArrayList<>();
    for (int other = 0; other < shape.size(); other++) {
      BitSet own = new BitSet();
      own.set(0, other == newMode ? 0 : Math.toIntExact(shape.get(other)));
      emptySlices.get(other).forEach(own::clear);
      known.add(own);
    }
    return known;
  }

  /** Returns the Tucker decomposition, or refuses a fit that has no core. */
  public TuckerDecomposition requireTucker() {
    return Optional.ofNullable(tucker).orElseThrow(() -> tooLarge("core"));
  }

  /** Returns the Tucker factors, or refuses a fit that has none. */
  public List<Matrix> requireFactors() {
    if (factors.isEmpty()) {
      throw tooLarge("factors");
    }
    return factors;
  }

  /** Returns the CP decomposition, or refuses a fit that has none. */
  public CpDecomposition requireCp() {
    return Optional.ofNullable(cp)
        .orElseThrow(
            () -> new BadInputException("The fit has no CP factors; recover with `cp-rank`."));
  }

  /** Returns how the table was read, or refuses the fit of an array. */
  public SavedLayout requireTableLayout() {
    return Optional.ofNullable(tableLayout)
        .orElseThrow(() -> new BadInputException("The fit is of an array; give one of a table."));
  }

  private int newMode(Shape slices, @Nullable Integer given) {
    int defaultMode = timeline == null ? 0 : timeline.firstMode();
    if (tableLayout != null) {
      require(
          given == null || given == defaultMode,
          "A table is continued along its mode %d alone; leave out `mode`.",
          defaultMode);
      return defaultMode;
    }
    if (given != null) {
      return given;
    }
    return IntStream.range(0, Math.min(slices.order(), shape.size()))
        .filter(mode -> slices.size(mode) != shape.get(mode))
        .findFirst()
        .orElse(defaultMode);
  }

  private static BadInputException tooLarge(String what) {
    return new BadInputException(
        "The fit has no %s, for lack of memory on its driver; recover again with more, or with a higher `rank-threshold`."
            .formatted(what));
  }
}
