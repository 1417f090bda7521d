package io.horpca.pipeline.domain;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.FaultKind;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.SeriesGrid;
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
    Grid grid = SeriesGrid.of(result.input().grid(), time);
    return new BlockTensor(
            grid, Precision.SINGLE, result.join(grid, TensorKey.FAULT).map(this::mark))
        .reblock(result.input().grid());
  }

  private Block mark(AlignedBlocks blocks) {
    Block input = blocks.input();
    Block faults = blocks.find(TensorKey.FAULT);
    DenseBuffer codes =
        faults == null
            ? DenseBuffer.zeros(Precision.SINGLE, input.box().cells())
            : faults.cells().copy(Precision.SINGLE);
    SeriesGrid.forEachSeries(
        input.box(),
        time,
        (first, stride, length) -> {
          int mode = variables.mode();
          Domain domain = domains.get(mode < 0 ? 0 : (int) input.box().coordinates(first)[mode]);
          List<Integer> run = new ArrayList<>();
          for (int t = 0, offset = first; t < length; t++, offset += stride) {
            double reading = input.cells().get(offset);
            if (Double.isFinite(reading) && domain.excludes(reading)) {
              run.add(offset);
            } else if (Double.isFinite(reading)) { // A gap does not end a run.
              end(run, input.cells(), codes);
            }
          }
          end(run, input.cells(), codes);
        });
    return new Block(input.box(), codes);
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
