package io.horpca.model.series.incremental;

import io.horpca.model.Algorithm;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.foldin.FoldIn;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;

/**
 * Cleans later readings of the series that a fit knows, and of any new ones.
 *
 * <ol>
 *   <li>The readings are folded into the fit's factors, which gives the low-rank tensor and the
 *       suspected spikes.
 *   <li>A {@link NeighbourhoodRepair} joins each neighbourhood's readings to the fit's {@link
 *       SlidingWindow}, and finds the faults and fills the gaps with the fit's models. A series
 *       with no past is judged and filled by its own readings.
 *   <li>Some new readings are hidden, and their errors give the error to expect and show {@link
 *       Staleness}.
 *   <li>On demand, the readings join the window, and a {@link WindowFit} of that is the next fit.
 * </ol>
 *
 * @param axes those of the new readings
 * @param firstPeriod the number of their first period, as the window counts
 */
public record IncrementalRecovery(History history, SeriesAxes axes, long firstPeriod)
    implements Algorithm {
  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    return foldIn().workload(shape, data, state);
  }

  @Override
  public Solution solve(Problem problem) {
    return new IncrementalRun(this, problem).solve();
  }

  FoldIn foldIn() {
    FoldIn foldIn = new FoldIn(history.tucker(), axes.timeline().firstMode());
    return history.newcomers().isEmpty() ? foldIn : foldIn.extendedTo(axes.shape());
  }
}
