package io.horpca.model.calibration;

import io.horpca.linalg.Hashing;
import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.TunedAlgorithm;
import io.horpca.model.auto.noise.Residual;
import io.horpca.model.auto.validation.ValidationOutcome;
import io.horpca.model.auto.validation.ValidationSet;
import io.horpca.model.spatial.SpatialBlend;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a fit its split-conformal prediction intervals and the error to expect at its gaps, from
 * cells that did not choose its hyperparameters. The driver receives a bounded sample of their
 * errors. On a map the same cells also choose a {@link SpatialBlend}.
 */
final class CalibrationRun {
  /** This many errors give each of some twenty strata its 90th percentile to a few percent. */
  private static final double MAX_ERRORS = 1 << 16;

  /** A 90% interval leaves this share out at each end. */
  private static final double TAIL = 0.05;

  private final Problem problem;
  private final ValidationOutcome validation;
  private final BlockCalibration blocks;

  /** The modes of a tensor that is a stack of maps. */
  private final @Nullable SpaceTime maps;

  /** Materialized before the calibration fit, which needs the memory of its state. */
  private TunedAlgorithm.Tuned tuned;

  /** Set by the calibration fit, if smoothness in space gains. */
  private @Nullable SpatialBlend blend;

  CalibrationRun(
      Problem problem,
      TunedAlgorithm.Tuned tuned,
      ValidationOutcome validation,
      @Nullable Timeline time,
      @Nullable Integer variableMode,
      @Nullable SpaceTime grid) {
    this.problem = problem;
    this.tuned = tuned;
    this.validation = validation;
    BlockTensor data = problem.data();
    maps = grid == null || grid.mapModes().isEmpty() ? null : grid;
    // At a single time every gap would pass for land.
    boolean hasUnevenTime = time == null && grid != null && data.shape().size(grid.timeMode()) > 1;
    blocks =
        new BlockCalibration(
            data.shape(),
            hasUnevenTime ? Timeline.of(Objects.requireNonNull(grid).timeMode()) : time,
            variableMode,
            validation.noiseMap());
  }

  /** Returns the data, with NaN at its outliers. */
  private BlockTensor inliers() {
    BlockTensor data = problem.data();
    return data.zip(tuned.solution().sparse(), data.precision(), CalibrationRun::withoutOutliers);
  }

  /** Returns the fit's solution, calibrated. */
  Solution solution() {
    Solution fit = tuned.solution();
    boolean complete = problem.stats().observed() == problem.data().shape().cells();
    if (validation.independent() && complete) {
      return withIntervals(fit, validationErrors());
    }
    GapSurvey survey = GapSurvey.of(problem.data(), blocks.time());
    List<Integer> imitated = validation.fibreMode().stream().boxed().toList();
    if (maps == null && validation.independent() && imitated.equals(survey.extendedModes())) {
      return withIntervals(fit, validationErrors());
    }
    tuned = tuned.materialize();
    try {
      return calibratedOnGapsLike(survey);
    } catch (Throwable e) {
      tuned.solution().close();
      throw e;
    }
  }

  private Solution calibratedOnGapsLike(GapSurvey survey) {
    Solution fit = tuned.solution();
    // Negative, so that these draws differ from those of the sketches and of generated damage.
    long seed = Hashing.mix(problem.config().seed(), -14);
    List<GapError> errors = errorsUnder(GapCopies.of(blocks.shape(), blocks.time(), survey, seed));
    if (errors.size() < ValidationSet.MIN_GROUPS) {
      blend = null;
      return withIntervals(fit, validationErrors());
    }
    DepthStrata strata = new DepthStrata(errors);
    return withIntervals(
        fit.with(fit.trace(), withExpectedError(fit.diagnostics(), strata)), strata);
  }

  /**
   * The fit has already reported these errors beside the baseline's, so they serve only the
   * intervals.
   */
  private DepthStrata validationErrors() {
    int fibreDepth =
        Math.getExponent(
            (double)
                validation.fibreMode().stream()
                    .mapToLong(blocks.shape()::size)
                    .findAny()
                    .orElse(1));
    return new DepthStrata(
        Stream.concat(atDepth(validation.singles(), 0), atDepth(validation.inFibres(), fibreDepth))
            .toList());
  }

  private Stream<GapError> atDepth(List<Residual> residuals, int depth) {
    return residuals.stream()
        .map(
            each ->
                new GapError(
                    depth,
                    0,
                    each.error(),
                    Double.NaN,
                    blocks.noise(each.cell(), each.prediction())));
  }

  /** Fits again without the hidden cells, and returns a sample of their errors. */
  private List<GapError> errorsUnder(GapCopies copies) {
    BlockTensor data = problem.data();
    BlockTensor training = data.map(data.precision(), copies::hide).persist("horpca calibration");
    try {
      TensorStats stats = TensorStats.of(training);
      if (stats.observed() == 0) {
        return List.of();
      }
      double probability = MAX_ERRORS / (double) (problem.stats().observed() - stats.observed());
      long[] tunedOn = tuned.validationCells();
      long seed = Hashing.mix(copies.seed(), -1);
      try (Solution pilot =
          tuned
              .refit()
              .apply(new Problem(training, stats, problem.config().stage("calibration")))) {
        List<GapError> differences = differences(pilot.lowRank(), seed);
        BlockTensor predicted =
            fills(training, predictions(training, pilot.lowRank(), differences));
        List<GapError> errors = sampleErrors(inliers(), predicted, probability, seed, tunedOn);
        // A map's fills are not the low-rank values.
        return maps != null ? errors : PilotExcess.removedFrom(errors, differences);
      }
    } finally {
      training.unpersist();
    }
  }

  /** Returns a sample of the pilot's differences from the final fit, at the real gaps. */
  private List<GapError> differences(BlockTensor pilot, long seed) {
    BlockTensor data = problem.data();
    long missing = data.shape().cells() - problem.stats().observed();
    if (missing == 0) {
      return List.of();
    }
    BlockTensor completed =
        data.zip(tuned.solution().lowRank(), data.precision(), CalibrationRun::completed);
    return sampleErrors(
        completed, fills(data, pilot), MAX_ERRORS / (double) missing, seed, new long[0]);
  }

  /** Returns the errors of some predictions, each with a probability, except at some cells. */
  private List<GapError> sampleErrors(
      BlockTensor readings, BlockTensor predicted, double probability, long seed, long[] except) {
    BlockCalibration task = blocks; // The closure must not capture this.
    return readings
        .zipBlocks(
            predicted,
            (own, fills) ->
                task.errors(
                    own,
                    fills,
                    cell ->
                        Hashing.uniform(seed, cell) < probability
                            && Arrays.binarySearch(except, cell) < 0))
        .collect(errors -> errors.toArray(GapError[]::new))
        .stream()
        .flatMap(Arrays::stream)
        .toList();
  }

  private static DenseBuffer completed(Block data, Block lowRank) {
    DenseBuffer cells = data.cells().copy(data.cells().precision());
    for (int i = 0; i < cells.length(); i++) {
      cells.set(i, Double.isFinite(cells.get(i)) ? cells.get(i) : lowRank.cells().get(i));
    }
    return cells;
  }

  /** Returns the pilot's predictions. On a map, it first chooses how to blend them. */
  private BlockTensor predictions(
      BlockTensor training, BlockTensor lowRank, List<GapError> differences) {
    if (maps == null) {
      return lowRank;
    }
    BlockTensor inliers = inliers();
    BlockTensor known =
        inliers.zip(
            training,
            inliers.precision(),
            (own, seen) -> without(own, i -> !Double.isFinite(seen.cells().get(i))));
    blend =
        SpatialBlend.choose(maps, inliers, known, lowRank, PilotExcess.of(differences))
            .orElse(null);
    return blend == null ? lowRank : blend.fill(known, lowRank);
  }

  private Diagnostics withExpectedError(Diagnostics own, DepthStrata strata) {
    long[] gaps = problem.data().aggregate(blocks::gapsByDepth, CalibrationRun::add);
    HeldOutError validated = Objects.requireNonNull(own.heldOut());
    Map<String, Object> settings = new LinkedHashMap<>(own.settings());
    if (blend != null) {
      settings.put("spatialBlend", blend.settings());
    }
    return new Diagnostics(
        settings,
        own.warnings(),
        own.ranks(),
        strata.expectedError(gaps, validated.baseline(), validated.byVariable().size()));
  }

  /** All that is known of an unsupported cell is the range of the other readings. */
  private Solution withIntervals(Solution fit, DepthStrata strata) {
    double[] above = strata.halfWidths();
    double[] below = Arrays.stream(above).map(width -> -width).toArray();
    double low = problem.stats().quantile(TAIL);
    double high = problem.stats().quantile(1 - TAIL);
    BlockTensor data = problem.data();
    BlockTensor inliers = inliers();
    BlockTensor estimate =
        blend == null ? null : blend.fill(inliers, fit.lowRank()).persist("horpca spatial fills");
    BlockTensor fills = fills(inliers, estimate == null ? fit.lowRank() : estimate);
    BlockCalibration task = blocks; // The closures must not capture this.
    Repairs.Interval interval =
        new Repairs.Interval(
            data.zip(
                fills,
                fills.precision(),
                (own, filled) -> task.bound(own, filled, below, fill -> Math.min(fill, low))),
            data.zip(
                fills,
                fills.precision(),
                (own, filled) -> task.bound(own, filled, above, fill -> Math.max(fill, high))));
    Solution repaired = fit.with(new Repairs(estimate, interval, null, Optional::empty));
    return estimate == null ? repaired : repaired.owning(estimate);
  }

  /** Returns the low-rank values where a tensor is missing, and NaN elsewhere. */
  private static BlockTensor fills(BlockTensor known, BlockTensor lowRank) {
    return known.zip(
        lowRank,
        lowRank.precision(),
        (own, fitted) -> without(fitted, i -> Double.isFinite(own.cells().get(i))));
  }

  private static DenseBuffer withoutOutliers(Block data, Block sparse) {
    return without(data, i -> sparse.cells().get(i) != 0 || Double.isInfinite(data.cells().get(i)));
  }

  private static DenseBuffer without(Block block, IntPredicate isDropped) {
    DenseBuffer cells = block.cells().copy(block.cells().precision());
    for (int i = 0; i < cells.length(); i++) {
      if (isDropped.test(i)) {
        cells.set(i, Double.NaN);
      }
    }
    return cells;
  }

  private static long[] add(long[] total, long[] more) {
    Arrays.setAll(total, i -> total[i] + more[i]);
    return total;
  }
}
