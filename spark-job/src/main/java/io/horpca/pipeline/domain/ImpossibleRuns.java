package io.horpca.pipeline.domain;

import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.FaultKind;
import io.horpca.tensor.Timeline;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * Marks runs of impossible readings as lasting faults. The algorithm cannot, since it sees them as
 * gaps.
 */
record ImpossibleRuns(Timeline time, Variables variables, List<Domain> domains)
    implements Serializable {
  /** As among possible readings, fewer in a row are spikes. */
  private static final int MIN_LENGTH = 3;

  /** Returns a result's faults with those runs, lazily. It shuffles if the grid partitions time. */
  BlockTensor mark(OutputTensors result) {
    return SeriesCodes.update(result, TensorKey.FAULT, time, this::markSeries);
  }

  private void markSeries(Block input, Block codes, int first, int stride, int length) {
    int mode = variables.mode();
    Domain domain = domains.get(mode < 0 ? 0 : (int) input.box().coordinates(first)[mode]);
    List<Integer> run = new ArrayList<>();
    for (int t = 0, offset = first; t < length; t++, offset += stride) {
      double reading = input.cells().get(offset);
      if (Double.isFinite(reading) && domain.excludes(reading)) {
        run.add(offset);
      } else if (Double.isFinite(reading)) { // A gap does not end a run.
        end(run, input.cells(), codes.cells());
      }
    }
    end(run, input.cells(), codes.cells());
  }

  /** A run within a fault that the algorithm found keeps that fault's kind. */
  private static void end(List<Integer> run, DenseBuffer readings, DenseBuffer codes) {
    if (run.size() >= MIN_LENGTH) {
      boolean isFlat = run.stream().allMatch(at -> readings.get(at) == readings.get(run.get(0)));
      int code = (isFlat ? FaultKind.STUCK : FaultKind.OTHER).code();
      run.stream().filter(at -> codes.get(at) == 0).forEach(at -> codes.set(at, code));
    }
    run.clear();
  }
}
