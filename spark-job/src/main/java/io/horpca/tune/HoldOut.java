package io.horpca.tune;

import io.horpca.linalg.Hashing;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The observed cells of a {@link Sample} that are hidden from the fit, in order to judge it. They
 * imitate the real gaps: whole fibres if most missing cells lie in such, or else single cells.
 */
final class HoldOut {
  private static final double SHARE = 0.1;

  /** With fewer cells or fibres than this, a comparison of two fits would be chance. */
  private static final int FEWEST = 20;

  /** Hidden fibres reach beyond the sample, and the driver hears of each of their cells. */
  private static final int MOST_CELLS = 1 << 17;

  /**
   * No variable counts for more than this many times the usual one, or for less than its inverse.
   */
  private static final double MOST_WEIGHT = 10;

  private static final int SINGLE_CELLS = -1;

  private final Sample sample;
  private final int fibreMode;
  private final int[] cells;
  private final double[] weights;

  private HoldOut(Sample sample, int fibreMode, long seed) {
    this.sample = sample;
    this.fibreMode = fibreMode;
    Shape shape = sample.shape();
    double share = SHARE;
    if (hidesFibres()) {
      double reached = (double) shape.fibres(fibreMode) * sample.wholeShape().size(fibreMode);
      share = Math.min(share, MOST_CELLS / reached);
    }
    double chance = share;
    cells =
        observed(sample)
            .filter(cell -> Hashing.uniform(seed, groupOf(shape, cell)) < chance)
            .toArray();
    weights = weights();
  }

  /**
   * Weighs each variable's errors by the inverse of the trivial fill's. A gusty wind would else
   * decide the tuning alone, and leave a smooth pressure worse filled than by a straight line.
   */
  private double[] weights() {
    TrivialFills fills = sample.fills();
    double[] noise = new double[fills.variables()];
    if (noise.length > 1) {
      double[] errors = errorsOf(fills.best(known()));
      Arrays.setAll(
          noise,
          variable ->
              Statistics.noise(
                  IntStream.range(0, cells.length)
                      .filter(i -> fills.variableOf(cells[i]) == variable)
                      .mapToDouble(i -> errors[i])
                      .toArray()));
    }
    double usual = Statistics.median(noise);
    return Arrays.stream(cells)
        .mapToDouble(cell -> noise[fills.variableOf(cell)])
        .map(own -> own > 0 && usual > 0 ? usual / own : 1)
        .map(weight -> Math.max(1 / MOST_WEIGHT, Math.min(MOST_WEIGHT, weight)))
        .toArray();
  }

  static HoldOut of(Sample sample, long seed) {
    HoldOut likeTheGaps = new HoldOut(sample, modeOfMissingFibres(sample), seed);
    return likeTheGaps.isTelling() ? likeTheGaps : new HoldOut(sample, SINGLE_CELLS, seed);
  }

  /** Returns the mode whose empty fibres, beyond those of chance, hold over half of the gaps. */
  private static int modeOfMissingFibres(Sample sample) {
    Shape shape = sample.shape();
    double missing = 1 - sample.observedShare();
    int best = SINGLE_CELLS;
    double most = missing / 2;
    for (int mode = 0; missing > 0 && mode < shape.order(); mode++) {
      BitSet seen = new BitSet();
      int along = mode;
      observed(sample).forEach(cell -> seen.set((int) fibreStart(shape, along, cell)));
      double empty = 1 - (double) seen.cardinality() / shape.fibres(mode);
      double excess = empty - Math.pow(missing, (double) shape.size(mode));
      if (excess > most) {
        most = excess;
        best = mode;
      }
    }
    return best;
  }

  private static IntStream observed(Sample sample) {
    double[] values = sample.values();
    return IntStream.range(0, values.length).filter(cell -> !Double.isNaN(values[cell]));
  }

  private static long fibreStart(Shape shape, int mode, long cell) {
    long stride = shape.stride(mode);
    return cell - cell / stride % shape.size(mode) * stride;
  }

  /** Cells of one group are hidden together. */
  private long groupOf(Shape shape, long cell) {
    return hidesFibres() ? fibreStart(shape, fibreMode, cell) : cell;
  }

  boolean hidesFibres() {
    return fibreMode != SINGLE_CELLS;
  }

  /** Tells whether enough is hidden to judge a fit by. */
  boolean isTelling() {
    Shape shape = sample.shape();
    LongStream groups = Arrays.stream(cells).mapToLong(cell -> groupOf(shape, cell));
    return groups.distinct().limit(FEWEST).count() == FEWEST;
  }

  /** Returns the cells' ascending indices in the sample. The caller must not change them. */
  int[] cells() {
    return cells;
  }

  /** Returns a copy of the sample in which these cells are missing. */
  double[] known() {
    double[] known = sample.values().clone();
    Arrays.stream(cells).forEach(cell -> known[cell] = Double.NaN);
    return known;
  }

  /** Returns a filled sample's errors at these cells. */
  double[] errorsOf(double[] filled) {
    return Arrays.stream(cells).mapToDouble(cell -> filled[cell] - sample.values()[cell]).toArray();
  }

  /** Returns a {@link Score}'s errors in the data's units. */
  double[] unweighted(double[] errors) {
    return IntStream.range(0, errors.length).mapToDouble(i -> errors[i] / weights[i]).toArray();
  }

  /** Returns the judge of fits to the sample. */
  Judge onSample(Setting setting) {
    long[] indices = Arrays.stream(cells).asLongStream().toArray();
    return new Judge(setting, indices, indices, readings(), weights);
  }

  /** Returns the judge of fits to the whole tensor, in which the same fibres may be longer. */
  Judge onWhole(Setting setting) {
    long[] judged = Arrays.stream(cells).mapToLong(sample::wholeIndex).toArray();
    return new Judge(
        setting, hidesFibres() ? wholeFibres(judged) : judged, judged, readings(), weights);
  }

  private long[] wholeFibres(long[] judged) {
    Shape whole = sample.wholeShape();
    long stride = whole.stride(fibreMode);
    return Arrays.stream(judged)
        .map(cell -> groupOf(whole, cell))
        .distinct()
        .flatMap(start -> LongStream.range(0, whole.size(fibreMode)).map(i -> start + i * stride))
        .sorted()
        .toArray();
  }

  private double[] readings() {
    return Arrays.stream(cells).mapToDouble(cell -> sample.values()[cell]).toArray();
  }
}
