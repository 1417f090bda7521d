package io.horpca.model.calibration;

import io.horpca.model.Algorithm;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.io.Serializable;

/**
 * Recovers a long record of maps as maps if its gaps are clouds, and otherwise as time series. A
 * series is filled from those most like it, and on a map these lie under the same cloud.
 */
public record MapsOrSeries(CalibratedAuto asMaps, Algorithm asSeries, SpaceTime modes)
    implements Algorithm, Serializable {
  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    return asSeries.workload(shape, data, state);
  }

  @Override
  public Solution solve(Problem problem) {
    GapSurvey survey = GapSurvey.of(problem.data(), Timeline.of(modes.timeMode()));
    return (survey.extendedModes().containsAll(modes.mapModes()) ? asMaps : asSeries)
        .solve(problem);
  }
}
