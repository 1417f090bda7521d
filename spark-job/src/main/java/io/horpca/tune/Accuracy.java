package io.horpca.tune;

import io.horpca.solver.HeldOutError;
import io.horpca.solver.HeldOutError.Errors;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A fit's errors at the held-out cells, beside those of fills that need no model. */
final class Accuracy {
  /** A fit that leaves more than this share of the median's error has found nothing. */
  private static final double USELESS = 0.97;

  private final Sample sample;
  private final @Nullable Timeline timeline;
  private final @Nullable Integer variableMode;
  private final int[] cells;
  private final double[] errors;
  private final int[] sound;
  private final double[] medianErrors;
  private final double[] trivialErrors;

  /**
   * Takes the fit's errors at the held-out cells.
   *
   * @param sparse the final outliers at the sample's cells. No fill is blamed for missing those
   */
  Accuracy(
      Sample sample,
      HoldOut holdOut,
      double[] errors,
      double[] sparse,
      @Nullable Timeline timeline,
      @Nullable Integer variableMode) {
    this.sample = sample;
    this.timeline = timeline;
    this.variableMode = variableMode;
    this.errors = errors;
    cells = holdOut.cells();
    sound = IntStream.range(0, cells.length).filter(i -> sparse[cells[i]] == 0).toArray();

    double[] known = sample.values().clone();
    Arrays.setAll(known, cell -> sparse[cell] == 0 ? known[cell] : Double.NaN);
    Arrays.stream(cells).forEach(cell -> known[cell] = Double.NaN);
    double[] medians = medians(known);
    medianErrors = errorsOf(known, medians);
    if (timeline != null) {
      interpolate(known, sample.shape(), timeline);
    }
    trivialErrors = errorsOf(known, medians);
  }

  /** Returns the errors overall and, if the sample has every variable, for each. */
  HeldOutError heldOutError() {
    List<Errors> byVariable = new ArrayList<>();
    if (variableMode != null && variables() == sample.wholeShape().size(variableMode)) {
      for (int variable = 0; variable < variables(); variable++) {
        int wanted = variable;
        byVariable.add(
            over(Arrays.stream(sound).filter(i -> variableOf(cells[i]) == wanted).toArray()));
      }
    }
    String trivial = timeline == null ? "the median" : "linear interpolation";
    return new HeldOutError(trivial, over(sound), byVariable);
  }

  /** Tells whether the fit predicts hidden cells hardly better than their median does. */
  boolean foundNoStructure() {
    double ofMedian = Statistics.rootMeanSquare(picked(medianErrors, sound));
    return ofMedian > 0 && Statistics.rootMeanSquare(picked(errors, sound)) > USELESS * ofMedian;
  }

  private Errors over(int[] chosen) {
    double[] own = picked(errors, chosen);
    double[] trivial = picked(trivialErrors, chosen);
    return new Errors(
        chosen.length,
        Statistics.mean(Statistics.sizes(own)),
        Statistics.rootMeanSquare(own),
        Statistics.mean(Statistics.sizes(trivial)),
        Statistics.rootMeanSquare(trivial));
  }

  private static double[] picked(double[] values, int[] chosen) {
    return Arrays.stream(chosen).mapToDouble(i -> values[i]).toArray();
  }

  /** Returns the errors of a filled sample. Where it is still NaN, the variable's median fills. */
  private double[] errorsOf(double[] filled, double[] medians) {
    return Arrays.stream(cells)
        .mapToDouble(
            cell ->
                (Double.isNaN(filled[cell]) ? medians[variableOf(cell)] : filled[cell])
                    - sample.values()[cell])
        .toArray();
  }

  private double[] medians(double[] known) {
    Shape shape = sample.shape();
    int run = variableMode == null ? known.length : (int) shape.stride(variableMode);
    double[] medians = new double[variables()];
    Arrays.setAll(
        medians,
        variable ->
            Statistics.median(
                IntStream.range(0, known.length / medians.length)
                    .mapToDouble(i -> known[(i / run * medians.length + variable) * run + i % run])
                    .filter(Double::isFinite)
                    .toArray()));
    return medians;
  }

  private int variables() {
    return variableMode == null ? 1 : (int) sample.shape().size(variableMode);
  }

  private int variableOf(int cell) {
    return variableMode == null
        ? 0
        : (int) (cell / sample.shape().stride(variableMode) % variables());
  }

  /** Fills each series' gaps in place by straight lines, and its ends by the nearest reading. */
  static void interpolate(double[] values, Shape shape, Timeline time) {
    int stride = (int) shape.stride(time.lastMode());
    int span = (int) (shape.stride(time.firstMode()) * shape.size(time.firstMode()));
    for (int series = 0; series < values.length / span * stride; series++) {
      int start = series / stride * span + series % stride;
      int before = -1;
      for (int at = start; at < start + span; at += stride) {
        if (Double.isNaN(values[at])) {
          continue;
        }
        double slope = before < 0 ? 0 : (values[at] - values[before]) / (at - before);
        for (int gap = at - stride; gap >= start && gap > before; gap -= stride) {
          values[gap] = values[at] - slope * (at - gap);
        }
        before = at;
      }
      for (int gap = before + stride; before >= 0 && gap < start + span; gap += stride) {
        values[gap] = values[before];
      }
    }
  }
}
