package io.horpca.tune;

import io.horpca.solver.Course;
import io.horpca.solver.Iteration;
import java.io.Serializable;
import java.util.List;

/**
 * What a {@link Descent} that hid cells found out.
 *
 * @param exact whether it came to predict them within the tolerance
 * @param converged false if the iteration limit cut it short
 * @param last its last iteration
 */
record Trial(Tuning tuning, Score best, boolean exact, boolean converged, Iteration last)
    implements Serializable {

  /** The share of the held-out loss that e times the rank must save. */
  private static final double PRICE_OF_RANK = 0.01;

  static Trial of(Tuning tuning, Judge judge, Course<Schedule> course) {
    Schedule end = course.schedule();
    List<Iteration> history = course.trace().history();
    // After a single iteration, the predictions have not yet passed through a schedule.
    Score best =
        end.best() == null
            ? judge.score(0, course.sums(), course.spectra(), end.scales())
            : end.best();
    return new Trial(
        tuning,
        best,
        end.stage() == Schedule.Stage.EXACT,
        course.trace().converged(),
        history.get(history.size() - 1));
  }

  /**
   * Compares by squared errors, short of gross ones, so that a real peak that is lost counts. A fit
   * may also swallow the noise or the outliers of the cells that it sees, which held-out cells
   * hardly show and its ranks do. So lower ranks settle near ties, and all between exact trials.
   */
  double gainOver(Trial other) {
    double simpler = Math.log((other.best.rank() + 1.0) / (best.rank() + 1.0));
    return exact && other.exact && best.rank() != other.best.rank()
        ? simpler
        : best.gainOver(other.best, Statistics.GROSS) + PRICE_OF_RANK * simpler;
  }

  @Override
  public String toString() {
    return "%s: noise %.4g with rank %d at step %d of %d"
        .formatted(tuning.settings(), best.noise(), best.rank(), best.step(), last.number());
  }
}
