package io.horpca.report;

import io.horpca.decompose.CpDecomposition;
import io.horpca.decompose.HosvdResult;
import io.horpca.report.page.Formatting;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.tensor.Axis;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a result was computed, for the last part of its report.
 *
 * @param factorAxes the modes of the decomposed tensor, in which an angle has two slices
 * @param command the arguments of {@code submit.sh} that repeat the run; empty if there is no such
 *     command
 */
public record SolverDetails(
    String model,
    ConvergenceTrace trace,
    Map<String, Object> settings,
    HosvdResult decomposition,
    List<Axis> factorAxes,
    @Nullable CpDecomposition cp,
    List<String> command) {

  /** Returns the name of a mode of the decomposed tensor. */
  String factorName(int mode) {
    return Formatting.abbreviate(factorAxes.get(mode).name());
  }
}
