package io.horpca.pipeline.domain;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.base.Notation;
import io.horpca.tensor.DenseBuffer;
import java.util.List;
import java.util.Map;

/**
 * Keeps the estimate of a reading such as {@code <0.5} below its limit. Such a reading is known by
 * the number that stands for it.
 */
final class DetectionLimits {
  private DetectionLimits() {}

  /**
   * Returns the tensors with the estimates and their intervals capped.
   *
   * @param limits for each reading column. In a long-format table, all variables share those of one
   */
  static OutputTensors cap(
      OutputTensors result, Variables variables, Map<String, List<Double>> limits) {
    if (limits.values().stream().allMatch(List::isEmpty)) {
      return result;
    }
    double[][] byVariable =
        variables.names().stream()
            .map(name -> limits.getOrDefault(name, limits.values().iterator().next()))
            .map(known -> known.stream().mapToDouble(Double::doubleValue).toArray())
            .toArray(double[][]::new);
    OutputTensors capped = result;
    for (TensorKey key : List.of(TensorKey.ESTIMATE, TensorKey.LOWER, TensorKey.UPPER)) {
      capped =
          capped.with(
              key,
              result
                  .with(key, result.get(key))
                  .derive(
                      result.input().precision(),
                      blocks -> cap(blocks, key, variables, byVariable),
                      key));
    }
    return capped;
  }

  private static DenseBuffer cap(
      AlignedBlocks blocks, TensorKey key, Variables variables, double[][] limits) {
    DenseBuffer readings = blocks.input().cells();
    DenseBuffer cells = blocks.get(key).cells().copy(readings.precision());
    variables.forEachRun(
        blocks.input().box(),
        (variable, from, to) -> {
          for (double limit : limits[variable]) {
            for (int i = from; i < to; i++) {
              if (readings.get(i) == Notation.substitute(limit)) {
                cells.set(i, Math.min(limit, cells.get(i)));
              }
            }
          }
        });
    return cells;
  }
}
