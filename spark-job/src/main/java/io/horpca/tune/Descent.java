package io.horpca.tune;

import io.horpca.linalg.Loops;
import io.horpca.linalg.Smoother;
import io.horpca.solver.Assessment.Phase;
import io.horpca.solver.Consensus;
import io.horpca.solver.Feedback;
import io.horpca.solver.Strip;
import io.horpca.solver.Sums;
import io.horpca.solver.Term;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Timeline;
import io.horpca.tune.Schedule.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Consensus} iteration with every threshold tied to one falling noise level s:
 *
 * <pre>
 *   singular values:  x - t^2 / x beyond t = s (sqrt(I) + sqrt(J)), and 0 within it
 *   residuals r:      pull trust * r within T = cut s / (trust sqrt(p)), and trust T^2 / r beyond
 *   along time:       the prox of smoothness (s / spread)^2 |first differences|^2
 * </pre>
 *
 * <p>The first two are the garrote, which barely biases large values, so that no rank need be
 * known. The problem is not convex, and there is no proof that the iteration converges. It runs on
 * the data less {@link Units#shift}, over its {@link SliceScales}.
 *
 * <p>A trial hides cells, and falls until they are predicted exactly or no better. A final fit
 * hides none, and falls to the level that a trial found best.
 */
final class Descent extends Consensus<Schedule> {
  static final double DEFAULT_TOLERANCE = 1e-4;

  private static final long serialVersionUID = 1L;

  /** The scales are measured in one iteration of this many, and change in the next. */
  private static final int BALANCING_PERIOD = 3;

  /** Beyond any reading that could be fitted, yet safe to divide by a scale. */
  private static final double HUGE = 1e300;

  // Scratch arrays.
  private static final int USED = RESERVED;
  private static final int SCALES = RESERVED + 1;
  private static final int SPARE = RESERVED + 2;

  private final Setting setting;
  private final Tuning tuning;
  private final Levels levels;
  private final Judge judge;
  private final @Nullable Score goal;

  private Descent(Setting setting, Tuning tuning, Judge judge, @Nullable Score goal) {
    super(terms(setting, tuning), DEFAULT_TOLERANCE * setting.units().spread());
    this.setting = setting;
    this.tuning = tuning;
    this.judge = judge;
    this.goal = goal;
    levels = new Levels(setting, tuning.pace());
  }

  static Descent trial(Setting setting, Tuning tuning, Judge judge) {
    return new Descent(setting, tuning, judge, null);
  }

  static Descent finalFit(Setting setting, Tuning tuning, Score goal) {
    return new Descent(setting, tuning, Judge.absent(setting), goal);
  }

  private static List<Term> terms(Setting setting, Tuning tuning) {
    List<Term> terms = new ArrayList<>();
    Setting.spectralModes(setting.shape()).forEach(mode -> terms.add(new Term.Spectral(mode)));
    Timeline time = setting.timeline();
    if (time != null && tuning.smoothness() > 0) {
      terms.add(new Term.Along(Setting.timeModes(time)));
    }
    return terms;
  }

  @Override
  public String name() {
    return "auto";
  }

  @Override
  public double tolerance() {
    return DEFAULT_TOLERANCE;
  }

  @Override
  public Class<Schedule> scheduleType() {
    return Schedule.class;
  }

  @Override
  public Schedule first() {
    return new Schedule(1, 0, 0, SliceScales.even(setting, tuning), goal, 0, Stage.FALLING);
  }

  @Override
  public Schedule next(Schedule now, Feedback feedback) {
    Sums sums = feedback.sums();
    // A sketch that was too narrow has missed components, so the level waits for a wider one.
    int step = feedback.saturated() ? now.step() : now.step() + 1;
    Score best = now.best();
    int plateau = now.plateau();
    Stage stage = Stage.FALLING;
    if (goal != null) {
      stage = step >= goal.step() ? Stage.ENDED : stage;
    } else if (now.iteration() > 1) {
      Score latest = judge.score(now.stepBefore(), sums, feedback.spectra(), now.scales());
      boolean exact = latest.isExact(Math.max(primal(sums), dual(sums)), setting.tolerance());
      best = best == null || exact || Levels.improves(latest, best) ? latest : best;
      plateau = Levels.keepsUp(latest, best) ? latest.step() : plateau;
      stage = exact ? Stage.EXACT : levels.after(latest, best);
    }
    SliceScales scales =
        measures(now, now.iteration() - 1)
            ? now.scales().updated(sums, judge.hiddenCells(), tuning.balance())
            : now.scales();
    return new Schedule(now.iteration() + 1, step, now.step(), scales, best, plateau, stage);
  }

  private static boolean measures(Schedule schedule, int iteration) {
    return iteration % BALANCING_PERIOD == 1 && schedule.scales().slices() > 0;
  }

  @Override
  protected Phase phase(Schedule now, Schedule next, Sums sums) {
    return next.stage() == Stage.FALLING ? Phase.APPROACHING : Phase.FINISHED;
  }

  @Override
  protected double mu(Schedule schedule) {
    return levels.at(schedule.step());
  }

  @Override
  public double[] shrink(int term, double[] values, Schedule schedule) {
    double t = mu(schedule) * setting.edge(((Term.Spectral) terms().get(term)).mode());
    Arrays.setAll(values, i -> values[i] > t ? values[i] - t * (t / values[i]) : 0);
    return values;
  }

  @Override
  protected void pull(Strip strip, double[] residual, Schedule schedule) {
    double trust = tuning.trust();
    double inverseT = trust * Math.sqrt(setting.observedShare()) / (tuning.cut() * mu(schedule));
    double[] used = strip.scratch(USED);
    for (int i = 0, n = strip.length(); i < n; i++) {
      double size = residual[i] * inverseT;
      residual[i] = trust * used[i] * residual[i] / Math.max(1, size * size);
    }
  }

  @Override
  public Cells transform(int term, Block operand, Schedule schedule) {
    Timeline time = Objects.requireNonNull(setting.timeline());
    Box box = operand.box();
    int length = box.product(time.firstMode(), time.lastMode() + 1);
    int stride = box.product(time.lastMode() + 1, box.order());
    double weight = tuning.smoothness() * Math.pow(mu(schedule) / setting.units().spread(), 2);
    Smoother smoother = new Smoother(length, weight);
    Cells result = operand.cells().copy(Precision.DOUBLE);
    for (int offset = 0; offset < box.cells(); offset += length * stride) {
      smoother.smooth(result.doubles(), offset, stride, stride);
    }
    return result;
  }

  /** Starts from the readings, clipped to their bulk, and from the median in the gaps. */
  @Override
  public void start(Strip strip, Schedule first) {
    double[] used = markUsed(strip, first);
    Units units = setting.units();
    double[] v = strip.state()[0];
    for (int i = 0; i < strip.length(); i++) {
      v[i] = strip.data()[i] - units.centre();
    }
    Loops.clip(v, units.reach(), strip.length());
    for (int i = 0; i < strip.length(); i++) {
      v[i] = units.centre() - units.shift() + used[i] * v[i];
    }
    for (double[] other : strip.state()) {
      System.arraycopy(v, 0, other, 0, strip.length());
    }
  }

  @Override
  public void operands(Strip strip, Schedule schedule) {
    prepare(strip, schedule);
    super.operands(strip, schedule);
  }

  /** If the scales change, the state moves to the new ones before it is updated. */
  @Override
  public void update(Strip strip, Schedule now, Schedule next) {
    int n = strip.length();
    double[] scales = prepare(strip, next);
    if (measures(now, now.iteration() - 1)) {
      double[] ratios = now.scales().write(strip, strip.scratch(SPARE));
      Loops.divide(ratios, scales, n);
      for (int term = 0; term < terms().size(); term++) {
        Loops.multiply(strip.state()[term], ratios, n);
        Loops.multiply(strip.terms()[term], ratios, n);
      }
    }
    tallyPredictions(strip, scales);
    super.update(strip, now, next);
    if (measures(now, now.iteration())) {
      double[] residuals = strip.scratch(SPARE);
      Loops.sum(-1.0 / terms().size(), strip.state(), terms().size(), residuals, n);
      Loops.combine(1, strip.data(), 1, residuals, residuals, n);
      next.scales().measure(strip, residuals, strip.scratch(USED), mu(now), judge.hiddenCells());
    }
  }

  private void tallyPredictions(Strip strip, double[] scales) {
    double[][] results = strip.terms();
    judge.forEachHidden(
        strip,
        (place, tally) -> {
          for (double[] result : results) {
            strip.tallies(judge.hiddenCells())[tally] +=
                scales[place] * result[place] / results.length;
          }
        });
  }

  /** Brings the strip's data to the units of the state, and returns its cells' scales. */
  private double[] prepare(Strip strip, Schedule schedule) {
    markUsed(strip, schedule);
    int n = strip.length();
    double[] data = strip.data();
    Loops.clip(data, HUGE, n);
    double shift = setting.units().shift();
    double[] scales = schedule.scales().write(strip, strip.scratch(SCALES));
    if (shift != 0 || schedule.scales().slices() > 0) {
      for (int i = 0; i < n; i++) {
        data[i] = (data[i] - shift) / scales[i];
      }
    }
    return scales;
  }

  private double[] markUsed(Strip strip, Schedule schedule) {
    double[] used = strip.scratch(USED);
    System.arraycopy(strip.seen(), 0, used, 0, strip.length());
    if (schedule.stage() != Stage.EXACT) {
      judge.forEachHidden(strip, (place, tally) -> used[place] = 0);
    }
    return used;
  }

  /** The outliers are the readings whose residuals are large against the held-out errors. */
  @Override
  public void finish(Strip strip, Schedule schedule) {
    int n = strip.length();
    double[] scales = schedule.scales().write(strip, strip.scratch(SCALES));
    double[] lowRank = strip.output(LOW_RANK);
    Loops.sum(1.0 / terms().size(), strip.terms(), terms().size(), lowRank, n);
    double shift = setting.units().shift();
    for (int i = 0; i < n; i++) {
      lowRank[i] = shift + scales[i] * lowRank[i];
    }
    Score best = Objects.requireNonNull(schedule.best());
    double[] beyond = best.noiseMap().write(strip, strip.scratch(SPARE));
    double[] data = strip.data();
    for (int i = 0; i < n; i++) {
      double residual = Math.min(HUGE, Math.abs(data[i] - lowRank[i]));
      beyond[i] = Math.max(0, residual - best.outlierBound(beyond[i], setting.tolerance()));
    }
    strip.writeSparse(beyond);
  }
}
