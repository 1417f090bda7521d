package io.horpca.model.auto.garrote;

import io.horpca.linalg.Smoother;
import io.horpca.linalg.VectorOps;
import io.horpca.model.auto.garrote.GarroteState.Stage;
import io.horpca.model.auto.noise.SliceScales;
import io.horpca.model.auto.validation.ProblemInfo;
import io.horpca.model.auto.validation.ValidationScore;
import io.horpca.model.auto.validation.ValidationScorer;
import io.horpca.model.paper.ConsensusAdmm;
import io.horpca.solver.ConvergenceCheck.Phase;
import io.horpca.solver.IterationStats;
import io.horpca.solver.Term;
import io.horpca.solver.block.CellBatch;
import io.horpca.solver.block.OutputSlot;
import io.horpca.solver.block.ScalarSums;
import io.horpca.solver.block.Slots;
import io.horpca.solver.svt.Spectrum;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The {@link ConsensusAdmm} iteration of HoRPCA-S, with the non-negative garrote in place of soft
 * thresholding, and every threshold tied to one noise level s that falls by continuation:
 *
 * <pre>
 *   singular value x:  x - t^2 / x beyond t = s (sqrt(I) + sqrt(J)), and 0 within it
 *   residual r:        its influence is w r within T = c s / (w sqrt(p)), and w T^2 / r beyond
 *   along time:        the prox of smoothness (s / scale)^2 |first differences|^2
 * </pre>
 *
 * <p>Here c is the outlier threshold and w the data weight of the {@link Hyperparameters}, and p is
 * the observed fraction. The garrote barely biases large values, so no rank need be known. The
 * problem is not convex, and there is no proof that the iteration converges. It runs on the data
 * less {@link ProblemInfo#shift}, over its {@link SliceScales}.
 *
 * <p>A trial holds out the validation entries, and stops when they are predicted exactly or no
 * better. A final fit holds out none, and stops at the level that a trial found best.
 */
public final class GarroteAdmm extends ConsensusAdmm<GarroteState> {
  public static final double DEFAULT_TOLERANCE = 1e-4;

  private static final long serialVersionUID = 1L;

  /** The scales are measured in one iteration of this many, and change in the next. */
  private static final int SCALING_PERIOD = 3;

  /** Beyond any value that could be fitted, yet safe to divide by a scale. */
  private static final double MAX_MAGNITUDE = 1e300;

  private final Slots.Scratch trainingSlot = slots().scratch();
  private final Slots.Scratch scalesSlot = slots().scratch();
  private final Slots.Scratch workSlot = slots().scratch();
  private final Slots.Counters predictionsSlot;
  private final Slots.Counters sliceSumsSlot;

  private final ProblemInfo info;
  private final Hyperparameters hyperparameters;
  private final ContinuationSchedule continuation;
  private final ValidationScorer scorer;
  private final @Nullable ValidationScore target;

  private GarroteAdmm(
      ProblemInfo info,
      Hyperparameters hyperparameters,
      ValidationScorer scorer,
      @Nullable ValidationScore target) {
    super(terms(info, hyperparameters), DEFAULT_TOLERANCE * info.locationScale().scale());
    this.info = info;
    this.hyperparameters = hyperparameters;
    this.scorer = scorer;
    this.target = target;
    predictionsSlot = slots().counters(scorer.heldOutCount());
    sliceSumsSlot = slots().counters(2 * initialScales(info, hyperparameters).slices());
    continuation = new ContinuationSchedule(info, hyperparameters.decayRate());
  }

  public static GarroteAdmm trial(
      ProblemInfo info, Hyperparameters hyperparameters, ValidationScorer scorer) {
    return new GarroteAdmm(info, hyperparameters, scorer, null);
  }

  public static GarroteAdmm finalFit(
      ProblemInfo info, Hyperparameters hyperparameters, ValidationScore goal) {
    return new GarroteAdmm(info, hyperparameters, ValidationScorer.none(info), goal);
  }

  /**
   * Returns the fit that runs to the last step and flags nothing, for want of validation entries.
   */
  public static GarroteAdmm unvalidated(ProblemInfo info, Hyperparameters hyperparameters) {
    int lastStep = new ContinuationSchedule(info, hyperparameters.decayRate()).lastStep();
    return finalFit(
        info,
        hyperparameters,
        ValidationScore.unvalidated(
            lastStep, initialScales(info, hyperparameters), info.locationScale().scale()));
  }

  /** Returns the number of iterations to expect at most. */
  public int expectedIterations() {
    return target == null ? continuation.lastStep() : target.step();
  }

  /** Time is not scaled under smoothness, since that would make a smooth series jump. */
  private static SliceScales initialScales(ProblemInfo info, Hyperparameters hyperparameters) {
    Timeline smoothed = hyperparameters.smoothness() > 0 ? info.timeline() : null;
    return SliceScales.uniform(
        info.shape(),
        info.observedFraction(),
        mode -> hyperparameters.scaleExponent() > 0 && (smoothed == null || !smoothed.spans(mode)));
  }

  private static List<Term> terms(ProblemInfo info, Hyperparameters hyperparameters) {
    List<Term> terms = new ArrayList<>();
    ProblemInfo.spectralModes(info.shape()).forEach(mode -> terms.add(new Term.Svt(mode)));
    Timeline time = info.timeline();
    if (time != null && hyperparameters.smoothness() > 0) {
      terms.add(new Term.FibreProx(ProblemInfo.timeModes(time)));
    }
    return terms;
  }

  @Override
  public String name() {
    return "auto";
  }

  @Override
  public double defaultTolerance() {
    return DEFAULT_TOLERANCE;
  }

  @Override
  public Class<GarroteState> stateType() {
    return GarroteState.class;
  }

  @Override
  public GarroteState initialState() {
    return new GarroteState(
        1, 0, 0, initialScales(info, hyperparameters), target, 0, Stage.FALLING);
  }

  @Override
  public GarroteState nextState(GarroteState now, IterationStats stats) {
    ScalarSums sums = stats.sums();
    int step = continuation.nextStep(now.step(), stats.saturated());
    ValidationScore best = now.best();
    int plateau = now.plateauStep();
    Stage stage = Stage.FALLING;
    if (target != null) {
      stage = step >= target.step() ? Stage.ENDED : stage;
    } else if (now.iteration() > 1) {
      ValidationScore latest =
          scorer.score(
              now.previousStep(), sums.get(predictionsSlot), stats.spectra(), now.scales());
      boolean exact =
          latest.isExact(Math.max(primalResidual(sums), dualResidual(sums)), info.tolerance());
      best = best == null || exact ? latest : ContinuationSchedule.better(latest, best, scorer);
      plateau = ContinuationSchedule.isOnPlateau(latest, best, scorer) ? latest.step() : plateau;
      stage = exact ? Stage.EXACT : continuation.after(latest, best);
    }
    SliceScales scales =
        measuresScales(now, now.iteration() - 1)
            ? now.scales().updated(sums.get(sliceSumsSlot), hyperparameters.scaleExponent())
            : now.scales();
    return new GarroteState(now.iteration() + 1, step, now.step(), scales, best, plateau, stage);
  }

  /** Scores the predictions of the validation entries that an update has summed. */
  public ValidationScore score(
      int step, ScalarSums sums, Map<Integer, Spectrum> spectra, SliceScales scales) {
    return scorer.score(step, sums.get(predictionsSlot), spectra, scales);
  }

  private static boolean measuresScales(GarroteState state, int iteration) {
    return iteration % SCALING_PERIOD == 1 && state.scales().slices() > 0;
  }

  @Override
  protected Phase phase(GarroteState now, GarroteState next, ScalarSums sums) {
    return next.stage() == Stage.FALLING ? Phase.CONTINUATION : Phase.FINISHED;
  }

  @Override
  protected double mu(GarroteState state) {
    return continuation.at(state.step());
  }

  @Override
  public double[] shrinkSingularValues(int term, double[] values, GarroteState state) {
    double t = mu(state) * info.noiseEdge(((Term.Svt) terms().get(term)).mode());
    Arrays.setAll(values, i -> values[i] > t ? values[i] - t * (t / values[i]) : 0);
    return values;
  }

  @Override
  protected void dataProxResidual(CellBatch batch, double[] residual, GarroteState state) {
    double weight = hyperparameters.dataWeight();
    double inverseT =
        weight
            * Math.sqrt(info.observedFraction())
            / (hyperparameters.outlierThreshold() * mu(state));
    double[] training = batch.scratch(trainingSlot);
    for (int i = 0, n = batch.length(); i < n; i++) {
      double ratio = residual[i] * inverseT;
      residual[i] = weight * training[i] * residual[i] / Math.max(1, ratio * ratio);
    }
  }

  @Override
  public DenseBuffer proxAlongFibres(int term, Block operand, GarroteState state) {
    Timeline time = Objects.requireNonNull(info.timeline());
    Box box = operand.box();
    int length = box.product(time.firstMode(), time.lastMode() + 1);
    int stride = box.product(time.lastMode() + 1, box.order());
    double weight =
        hyperparameters.smoothness() * Math.pow(mu(state) / info.locationScale().scale(), 2);
    Smoother smoother = new Smoother(length, weight);
    DenseBuffer result = operand.cells().copy(Precision.DOUBLE);
    for (int offset = 0; offset < box.cells(); offset += length * stride) {
      smoother.smooth(result.doubles(), offset, stride, stride);
    }
    return result;
  }

  /** Starts from the observed entries, winsorised, and from the median at the missing ones. */
  @Override
  public void initialize(CellBatch batch, GarroteState first) {
    double[] training = markTraining(batch, first);
    LocationScale units = info.locationScale();
    double[] v = v(batch)[0];
    for (int i = 0; i < batch.length(); i++) {
      v[i] = batch.data()[i] - units.median();
    }
    VectorOps.clip(v, units.bulkRadius(), batch.length());
    for (int i = 0; i < batch.length(); i++) {
      v[i] = units.median() - info.shift() + training[i] * v[i];
    }
    for (double[] other : v(batch)) {
      System.arraycopy(v, 0, other, 0, batch.length());
    }
  }

  @Override
  public void writeOperands(CellBatch batch, GarroteState state) {
    prepare(batch, state);
    super.writeOperands(batch, state);
  }

  /** If the scales change, the state moves to the new ones before it is updated. */
  @Override
  public void update(CellBatch batch, GarroteState now, GarroteState next) {
    int n = batch.length();
    double[] scales = prepare(batch, next);
    if (measuresScales(now, now.iteration() - 1)) {
      double[] ratios = now.scales().write(batch, batch.scratch(workSlot));
      VectorOps.divide(ratios, scales, n);
      for (int term = 0; term < terms().size(); term++) {
        VectorOps.multiply(v(batch)[term], ratios, n);
        VectorOps.multiply(batch.proxResults()[term], ratios, n);
      }
    }
    sumPredictions(batch, scales);
    super.update(batch, now, next);
    if (measuresScales(now, now.iteration())) {
      double[] residuals = batch.scratch(workSlot);
      VectorOps.mean(v(batch), residuals, n);
      VectorOps.subtract(batch.data(), residuals, residuals, n);
      next.scales()
          .measure(
              batch,
              residuals,
              batch.scratch(trainingSlot),
              mu(now),
              batch.counters(sliceSumsSlot));
    }
  }

  private void sumPredictions(CellBatch batch, double[] scales) {
    double[][] results = batch.proxResults();
    double[] predictions = batch.counters(predictionsSlot);
    scorer.forEachHeldOut(
        batch,
        (offset, counter) -> {
          for (double[] result : results) {
            predictions[counter] += scales[offset] * result[offset] / results.length;
          }
        });
  }

  /** Brings the batch's data to the units of the state, and returns its cells' scales. */
  private double[] prepare(CellBatch batch, GarroteState state) {
    markTraining(batch, state);
    int n = batch.length();
    double[] data = batch.data();
    VectorOps.clip(data, MAX_MAGNITUDE, n);
    double shift = info.shift();
    double[] scales = state.scales().write(batch, batch.scratch(scalesSlot));
    if (shift != 0 || state.scales().slices() > 0) {
      for (int i = 0; i < n; i++) {
        data[i] = (data[i] - shift) / scales[i];
      }
    }
    return scales;
  }

  private double[] markTraining(CellBatch batch, GarroteState state) {
    double[] training = batch.scratch(trainingSlot);
    System.arraycopy(batch.observed(), 0, training, 0, batch.length());
    if (state.stage() != Stage.EXACT) {
      scorer.forEachHeldOut(batch, (offset, counter) -> training[offset] = 0);
    }
    return training;
  }

  /** The outliers are the entries whose residuals are large against the validation errors. */
  @Override
  public void writeOutputs(CellBatch batch, GarroteState state) {
    int n = batch.length();
    double[] scales = state.scales().write(batch, batch.scratch(scalesSlot));
    double[] lowRank = batch.output(OutputSlot.LOW_RANK);
    VectorOps.mean(batch.proxResults(), lowRank, n);
    double shift = info.shift();
    for (int i = 0; i < n; i++) {
      lowRank[i] = shift + scales[i] * lowRank[i];
    }
    ValidationScore best = Objects.requireNonNull(state.best());
    double[] beyond = best.noiseMap().write(batch, lowRank, batch.scratch(workSlot));
    double[] data = batch.data();
    for (int i = 0; i < n; i++) {
      double residual = Math.min(MAX_MAGNITUDE, Math.abs(data[i] - lowRank[i]));
      beyond[i] = Math.max(0, residual - best.outlierBound(beyond[i], info.tolerance()));
    }
    batch.writeSparse(beyond);
  }
}
