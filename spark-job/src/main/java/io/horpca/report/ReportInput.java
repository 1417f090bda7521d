package io.horpca.report;

import io.horpca.decompose.CpDecomposition;
import io.horpca.decompose.HosvdResult;
import io.horpca.io.SourceKind;
import io.horpca.model.Solution;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A finished run, as the report needs it. Every text in it is shown, so none may hold a secret.
 *
 * @param title what the user calls the input
 * @param input as it was solved: scaled, and not finite where a cell is missing
 * @param emptyCells the number at places that stay empty, which do not count as missing
 * @param solution not yet closed
 * @param factorAxes the modes of the decomposed tensor, in which an angle has two slices
 * @param warnings all of the run's
 * @param command the arguments of {@code submit.sh} that repeat the run; empty if there is no such
 *     command
 */
public record ReportInput(
    String title,
    SourceKind kind,
    BlockTensor input,
    TensorStats tensorStats,
    long emptyCells,
    Solution solution,
    List<Axis> axes,
    @Nullable Timeline timeline,
    @Nullable Scaling scaling,
    HosvdResult decomposition,
    List<Axis> factorAxes,
    @Nullable CpDecomposition cp,
    String model,
    List<String> warnings,
    List<String> command) {

  Shape shape() {
    return input.shape();
  }

  /** Returns the timeline of a table that has one. Other inputs are displayed slice by slice. */
  @Nullable Timeline sensorTimeline() {
    return kind == SourceKind.TABLE ? timeline : null;
  }

  /** Returns a value of the tensor at a cell in the user's units. */
  double inOriginalUnits(long[] cell, double value) {
    return scaling == null ? value : scaling.unscaled((int) cell[scaling.mode()], value);
  }

  String name(int mode) {
    return Formatting.abbreviate(axes.get(mode).name());
  }

  /** Returns the name of a mode of the decomposed tensor. */
  String factorName(int mode) {
    return Formatting.abbreviate(factorAxes.get(mode).name());
  }

  String label(int mode, long slice) {
    return Formatting.abbreviate(axes.get(mode).label(slice));
  }

  /** Describes a cell's position along some modes, as in "origin JFK, variable temp". */
  String describeCell(List<Integer> modes, long[] cell) {
    List<String> parts =
        modes.stream()
            .map(
                mode ->
                    name(mode)
                        + (axes.get(mode).labels().isEmpty() ? " = " : " ")
                        + label(mode, cell[mode]))
            .toList();
    return parts.isEmpty() ? "all readings" : String.join(", ", parts);
  }
}
