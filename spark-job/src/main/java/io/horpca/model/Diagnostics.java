package io.horpca.model;

import io.horpca.solver.SolverResult;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an algorithm reports beside the tensors.
 *
 * @param settings every setting in force, given or chosen, as numbers, strings, lists and maps
 * @param ranks the Tucker ranks, if the algorithm can tell signal from noise itself
 * @param heldOut the error to expect at imputed cells, if the algorithm measured it
 */
public record Diagnostics(
    Map<String, Object> settings,
    List<String> warnings,
    @Nullable List<Integer> ranks,
    @Nullable HeldOutError heldOut)
    implements Serializable {
  /** Returns a model's settings, with the stopping rule and the warnings of its solve. */
  public static Diagnostics of(SolverResult<?, ?> result, Map<String, Object> settings) {
    Map<String, Object> all = new LinkedHashMap<>(settings);
    all.put("tolerance", result.tolerance());
    all.put("maxIterations", result.maxIterations());
    return new Diagnostics(all, result.warnings(), null, null);
  }

  /** Returns these diagnostics with further warnings. */
  public Diagnostics plusWarnings(List<String> more) {
    List<String> all = Stream.concat(warnings.stream(), more.stream()).toList();
    return new Diagnostics(settings, all, ranks, heldOut);
  }
}
