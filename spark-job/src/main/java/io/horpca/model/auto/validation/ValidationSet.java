package io.horpca.model.auto.validation;

import io.horpca.linalg.Hashing;
import io.horpca.model.auto.noise.Residual;
import io.horpca.stats.Descriptive;
import io.horpca.stats.RobustScale;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The observed entries of a {@link SubTensor} that are held out from the fit to validate it. They
 * imitate the missing entries: whole fibres if most of those lie in empty fibres, or else single
 * entries. As many single entries join the fibres, since outliers are judged with their neighbours
 * observed.
 */
public final class ValidationSet {

  /** A tenth is held out, as is usual: that leaves the training problem almost as it is. */
  static final int FOLDS = 10;

  /** With fewer entries or fibres than this, a comparison of two fits would be chance. */
  public static final int MIN_GROUPS = 20;

  /**
   * Held-out fibres reach beyond the sub-tensor, and each of their predictions goes to the driver.
   */
  private static final int MAX_CELLS = 1 << 17;

  /** No variable weighs more than this many times the median one, or less than its inverse. */
  private static final double MAX_WEIGHT = 10;

  /** However heavy the tail of a variable's events, an error code must still stand out. */
  private static final double MAX_WIDENING = 10;

  private static final int SINGLE_CELLS = -1;

  private final SubTensor sample;
  private final int fibreMode;
  private final long seed;
  private final int[] cells;
  private final ZeroInflation zeroInflation;

  /** Indices into {@link #cells} of the entries whose errors estimate the noise. */
  private final int[] noiseEntries;

  private final double[] weights;

  /** Indices into {@link #cells} of the entries that imitate the missing ones. */
  private final BitSet likeGaps = new BitSet();

  private ValidationSet(SubTensor sample, int fibreMode, long seed, int fold) {
    this.seed = seed;
    this.sample = sample;
    this.fibreMode = fibreMode;
    Shape shape = sample.shape();
    double fraction = 1.0 / FOLDS;
    if (holdsOutFibres()) {
      double reached = (double) shape.fibres(fibreMode) * sample.wholeShape().size(fibreMode);
      fraction = Math.min(fraction, MAX_CELLS / reached);
    }
    double probability = fraction;
    IntPredicate likeGap =
        cell -> (int) (Hashing.uniform(seed, groupOf(shape, cell)) / probability) == fold;
    IntPredicate beside =
        cell -> holdsOutFibres() && Hashing.uniform(~seed + fold, cell) < probability;
    cells = observed(sample).filter(likeGap.or(beside)).toArray();
    IntStream.range(0, cells.length).filter(i -> likeGap.test(cells[i])).forEach(likeGaps::set);
    zeroInflation = new ZeroInflation(sample);
    int[] varying =
        IntStream.range(0, cells.length)
            .filter(i -> zeroInflation.estimatesNoise(cells[i]))
            .toArray();
    noiseEntries = varying.length > 0 ? varying : IntStream.range(0, cells.length).toArray();
    weights = weights();
  }

  /**
   * Weighs each variable's errors by the inverse of the baseline's. A gusty wind would else decide
   * the hyperparameters alone, and leave a smooth pressure worse imputed than by a straight line.
   */
  private double[] weights() {
    BaselineImputer baseline = sample.baseline();
    double[] noise = new double[baseline.variables()];
    if (noise.length > 1) {
      double[] errors = errorsOf(baseline.best(training()));
      Arrays.setAll(
          noise,
          variable -> RobustScale.trimmedRms(Descriptive.select(errors, noiseEntriesOf(variable))));
    }
    double median = Descriptive.median(noise);
    return Arrays.stream(cells)
        .mapToDouble(cell -> noise[baseline.variableOf(cell)])
        .map(own -> own > 0 && median > 0 ? median / own : 1)
        .map(weight -> Math.max(1 / MAX_WEIGHT, Math.min(MAX_WEIGHT, weight)))
        .toArray();
  }

  /** Returns one of {@link #FOLDS} sets whose entries that imitate the gaps are disjoint. */
  public static ValidationSet of(SubTensor sample, long seed, int fold) {
    OptionalInt fibreMode =
        GapPattern.fibreMode(sample.shape(), sample.values(), sample.baseline().timeline());
    ValidationSet likeTheGaps =
        new ValidationSet(sample, fibreMode.orElse(SINGLE_CELLS), seed, fold);
    return likeTheGaps.isLargeEnough()
        ? likeTheGaps
        : new ValidationSet(sample, SINGLE_CELLS, seed, fold);
  }

  /** Returns one of {@link #FOLDS} disjoint sets of single entries. */
  ValidationSet singles(int fold) {
    return new ValidationSet(sample, SINGLE_CELLS, seed, fold);
  }

  private static IntStream observed(SubTensor sample) {
    double[] values = sample.values();
    return IntStream.range(0, values.length).filter(cell -> !Double.isNaN(values[cell]));
  }

  /** Entries of one group are held out together. */
  private long groupOf(Shape shape, long cell) {
    return holdsOutFibres() ? GapPattern.fibreStart(shape, fibreMode, cell) : cell;
  }

  public SubTensor sample() {
    return sample;
  }

  public ZeroInflation zeroInflation() {
    return zeroInflation;
  }

  public boolean holdsOutFibres() {
    return fibreMode != SINGLE_CELLS;
  }

  /** Tells whether enough is held out to compare fits by. */
  public boolean isLargeEnough() {
    Shape shape = sample.shape();
    LongStream groups = likeGaps().mapToLong(i -> groupOf(shape, cells[i]));
    return groups.distinct().limit(MIN_GROUPS).count() == MIN_GROUPS;
  }

  /** Returns the entries' ascending indices in the sub-tensor. The caller must not change them. */
  public int[] cells() {
    return cells;
  }

  /** Returns the indices into {@link #cells} of the entries that imitate the missing ones. */
  IntStream likeGaps() {
    return likeGaps.stream();
  }

  /** Returns a score's residuals at the single entries that estimate the noise. */
  List<Residual> residuals(ValidationScore score, ProblemInfo info) {
    return residuals(onSample(info).predictions(score), unweighted(score.errors()));
  }

  /** Returns those of an imputed sub-tensor. */
  List<Residual> residuals(double[] filled) {
    return residuals(Descriptive.select(filled, cells), errorsOf(filled));
  }

  private List<Residual> residuals(double[] predictions, double[] errors) {
    int[] singles = Arrays.stream(noiseEntries).filter(i -> !likeGaps.get(i)).toArray();
    double[] widened = widenedForEvents(errors);
    return residuals(
        Arrays.stream(singles.length < MIN_GROUPS ? noiseEntries : singles), predictions, widened);
  }

  /**
   * Returns what a score has measured; null if all its entries are outliers.
   *
   * @param sparse the final outliers at the sub-tensor's entries
   */
  public @Nullable ValidationOutcome outcome(
      ValidationScore score, ProblemInfo info, double[] sparse) {
    double[] predictions = onSample(info).predictions(score);
    double[] errors = unweighted(score.errors());
    int[] inliers = IntStream.range(0, cells.length).filter(i -> sparse[cells[i]] == 0).toArray();
    IntPredicate inFibre = i -> holdsOutFibres() && likeGaps.get(i);
    return inliers.length == 0
        ? null
        : new ValidationOutcome(
            score.noiseMap(),
            residuals(Arrays.stream(inliers).filter(inFibre.negate()), predictions, errors),
            residuals(Arrays.stream(inliers).filter(inFibre), predictions, errors),
            holdsOutFibres() ? OptionalInt.of(fibreMode) : OptionalInt.empty(),
            !sample.isWhole());
  }

  private List<Residual> residuals(IntStream chosen, double[] predictions, double[] errors) {
    Shape whole = sample.wholeShape();
    return chosen
        .mapToObj(
            i ->
                new Residual(
                    whole.coordinates(sample.wholeIndex(cells[i])), predictions[i], errors[i]))
        .toList();
  }

  /** Enlarges the errors of intermittent variables, so that a real downpour is no gross error. */
  private double[] widenedForEvents(double[] errors) {
    for (int variable = 0; variable < sample.baseline().variables(); variable++) {
      if (zeroInflation.isIntermittent(variable)) {
        int[] own = noiseEntriesOf(variable);
        double[] ownErrors = Descriptive.select(errors, own);
        double factor =
            ZeroInflation.eventBound(ownErrors)
                / (RobustScale.GROSS_ERROR * RobustScale.trimmedRms(ownErrors));
        Arrays.stream(own)
            .forEach(i -> errors[i] *= factor > 1 ? Math.min(MAX_WIDENING, factor) : 1);
      }
    }
    return errors;
  }

  private int[] noiseEntriesOf(int variable) {
    return Arrays.stream(noiseEntries)
        .filter(i -> sample.baseline().variableOf(cells[i]) == variable)
        .toArray();
  }

  /** Returns a copy of the sub-tensor in which these entries are missing. */
  double[] training() {
    double[] known = sample.values().clone();
    Arrays.stream(cells).forEach(cell -> known[cell] = Double.NaN);
    return known;
  }

  /** Returns an imputed sub-tensor's errors at these entries. */
  double[] errorsOf(double[] filled) {
    return Arrays.stream(cells).mapToDouble(cell -> filled[cell] - sample.values()[cell]).toArray();
  }

  /** Returns a {@link ValidationScore}'s errors in the data's units. */
  double[] unweighted(double[] errors) {
    return IntStream.range(0, errors.length).mapToDouble(i -> errors[i] / weights[i]).toArray();
  }

  /** Returns the scorer of fits to the sub-tensor. */
  public ValidationScorer onSample(ProblemInfo info) {
    long[] indices = Arrays.stream(cells).asLongStream().toArray();
    return new ValidationScorer(
        info, indices, indices, readings(), weights, groups(), noiseEntries);
  }

  /** Returns the scorer of fits to the whole tensor, in which the same fibres may be longer. */
  public ValidationScorer onWhole(ProblemInfo info) {
    long[] scored = Arrays.stream(cells).mapToLong(sample::wholeIndex).toArray();
    return new ValidationScorer(
        info,
        holdsOutFibres() ? wholeFibres(scored) : scored,
        scored,
        readings(),
        weights,
        groups(),
        noiseEntries);
  }

  private long[] wholeFibres(long[] scored) {
    Shape whole = sample.wholeShape();
    long stride = whole.stride(fibreMode);
    LongStream fibres =
        likeGaps()
            .mapToLong(i -> groupOf(whole, scored[i]))
            .distinct()
            .flatMap(
                start -> LongStream.range(0, whole.size(fibreMode)).map(i -> start + i * stride));
    return LongStream.concat(fibres, Arrays.stream(scored)).sorted().distinct().toArray();
  }

  /** Numbers the held-out fibres and single entries from 0, and returns each entry's number. */
  private int[] groups() {
    Map<Long, Integer> numbers = new HashMap<>();
    return IntStream.range(0, cells.length)
        .map(
            i ->
                holdsOutFibres()
                    ? numbers.computeIfAbsent(
                        likeGaps.get(i) ? groupOf(sample.shape(), cells[i]) : cells[i],
                        group -> numbers.size())
                    : i)
        .toArray();
  }

  private double[] readings() {
    return Arrays.stream(cells).mapToDouble(cell -> sample.values()[cell]).toArray();
  }
}
