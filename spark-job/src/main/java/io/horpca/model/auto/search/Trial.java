package io.horpca.model.auto.search;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.horpca.model.auto.garrote.GarroteAdmm;
import io.horpca.model.auto.garrote.GarroteState;
import io.horpca.model.auto.garrote.Hyperparameters;
import io.horpca.model.auto.validation.PairedGain;
import io.horpca.model.auto.validation.ValidationScore;
import io.horpca.model.auto.validation.ValidationScorer;
import io.horpca.solver.Iteration;
import io.horpca.solver.SolverResult;
import io.horpca.stats.RobustScale;
import java.io.Serializable;
import java.util.List;

/**
 * The outcome of one {@link GarroteAdmm} run with the validation entries held out.
 *
 * @param finalStep the continuation step at which a final fit should stop
 * @param exact whether it came to predict most validation entries within the tolerance
 * @param misses how many it did not: the gross errors, and any real peaks that it took for such
 * @param converged false if the iteration limit cut it short
 * @param last its last iteration
 */
public record Trial(
    @JsonProperty("tuning") Hyperparameters hyperparameters,
    ValidationScore best,
    @JsonProperty("depth") int finalStep,
    boolean exact,
    int misses,
    boolean converged,
    Iteration last)
    implements Serializable {

  /**
   * One entry in this many has an error so near the tolerance that it is a miss or not by chance.
   */
  private static final int BORDERLINE = 5000;

  /**
   * The fraction of the validation loss that e times the rank, or the outlier threshold, must save.
   * Ranks need little: thrice this serves as well.
   */
  private static final double COMPLEXITY_PENALTY = 0.01;

  public static Trial of(
      Hyperparameters hyperparameters, GarroteAdmm scheme, SolverResult<GarroteState, ?> result) {
    GarroteState end = result.driverState();
    List<Iteration> history = result.trace().history();
    // After a single iteration, the predictions have not yet reached the driver's state.
    ValidationScore best =
        end.best() == null
            ? scheme.score(0, result.sums(), result.spectra(), end.scales())
            : end.best();
    return new Trial(
        hyperparameters,
        best,
        // Stopping early keeps noise out. Where there is hardly any, it only blurs the data.
        best.hasNoNoiseFloor() ? Math.max(best.step(), end.plateauStep()) : best.step(),
        end.stage() == GarroteState.Stage.EXACT,
        best.misses(result.tolerance()),
        result.trace().converged(),
        history.get(history.size() - 1));
  }

  /** Tells whether both are exact, and have as many misses. */
  boolean agreesWith(Trial other) {
    return exact
        && other.exact
        && Math.abs(misses - other.misses) <= best.errors().length / BORDERLINE;
  }

  /**
   * Compares by squared errors, short of gross ones, so that a lost real peak counts. A fit may
   * also absorb the noise or the outliers of its training entries, which the validation entries
   * hardly show. So higher ranks and a higher threshold must each pay a little.
   *
   * <p>Of two exact trials, the one with fewer misses wins outright, or else the one with lower
   * ranks, or else the one with the higher outlier threshold.
   */
  PairedGain gainOver(Trial other, ValidationScorer scorer) {
    double simpler = Math.log((other.best.rank() + 1.0) / (best.rank() + 1.0));
    double higher =
        Math.log(hyperparameters.outlierThreshold() / other.hyperparameters.outlierThreshold());
    if (exact && other.exact) {
      double ifAgreed = simpler == 0 ? higher : simpler;
      return new PairedGain(
          Math.signum(agreesWith(other) ? ifAgreed : (double) (other.misses - misses)), 0);
    }
    PairedGain gain = scorer.gain(best, other.best, RobustScale.GROSS_ERROR);
    return new PairedGain(
        gain.fraction() + COMPLEXITY_PENALTY * (simpler - Math.max(0, higher)),
        gain.standardError());
  }

  @Override
  public String toString() {
    return "%s: noise %.4g, %d misses and rank %d (%d clear) at steps %d to %d of %d"
        .formatted(
            hyperparameters.settings(),
            best.noise(),
            misses,
            best.rank(),
            best.signalRank(),
            best.step(),
            finalStep,
            last.number());
  }
}
