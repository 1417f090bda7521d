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

  static Trial of(Tuning tuning, Judge judge, Course<Schedule> course) {
    Schedule end = course.schedule();
    List<Iteration> history = course.trace().history();
    // After a single iteration, the predictions have not yet passed through a schedule.
    Score best = end.best() == null ? judge.score(0, course.sums(), end.scales()) : end.best();
    return new Trial(
        tuning,
        best,
        end.stage() == Schedule.Stage.EXACT,
        course.trace().converged(),
        history.get(history.size() - 1));
  }

  @Override
  public String toString() {
    return "%s: noise %.4g at step %d of %d"
        .formatted(tuning.settings(), best.noise(), best.step(), last.number());
  }
}
