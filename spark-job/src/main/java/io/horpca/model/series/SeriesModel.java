package io.horpca.model.series;

import io.horpca.model.FittedState;
import io.horpca.model.series.fill.Calibration;
import io.horpca.model.series.fill.Filler;
import java.util.List;

/**
 * What a {@link SeriesRecovery} has learnt, by which later readings are judged and filled.
 *
 * @param filler for predictions without a low-rank value
 */
public record SeriesModel(List<NeighbourhoodModel> neighbourhoods, Filler filler)
    implements FittedState {
  /** The model of series that were too short to learn from. Later readings may yet give one. */
  public static final SeriesModel EMPTY =
      new SeriesModel(List.of(), new Calibration(List.of()).filler());
}
