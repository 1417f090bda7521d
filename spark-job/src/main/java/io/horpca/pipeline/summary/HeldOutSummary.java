package io.horpca.pipeline.summary;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import io.horpca.model.HeldOutError;
import io.horpca.model.HeldOutError.Errors;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Scaling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The errors to expect at imputed cells, in the data's own units.
 *
 * @param baseline the name of the simple imputation that the model is compared with
 * @param overall null if the variables have different units
 * @param variables by name, those that had held-out cells; empty unless the input has a mode of
 *     scaled variables
 */
@JsonPropertyOrder({"trivialFill", "overall", "variables"})
public record HeldOutSummary(
    @JsonProperty("trivialFill") String baseline,
    @Nullable Errors overall,
    Map<String, Errors> variables) {
  /** Undoes the scaling, if any, of errors that an algorithm measured on the tensor. */
  public static HeldOutSummary of(
      HeldOutError measured, List<Axis> axes, @Nullable Scaling scaling) {
    if (scaling == null) {
      return new HeldOutSummary(measured.baseline(), measured.overall(), Map.of());
    }
    List<Double> scales = scaling.scales();
    Map<String, Errors> variables = new LinkedHashMap<>();
    for (int slice = 0; slice < measured.byVariable().size(); slice++) {
      Errors errors = measured.byVariable().get(slice).times(scales.get(slice));
      if (errors.cells() > 0) {
        variables.put(axes.get(scaling.mode()).label(slice), errors);
      }
    }
    Errors overall = scales.size() == 1 ? measured.overall().times(scales.get(0)) : null;
    return new HeldOutSummary(measured.baseline(), overall, variables);
  }

  /**
   * Returns the error that the terminal and the report state: by variable, or under an empty name
   * if all cells have one unit.
   */
  public Map<String, Double> rootMeanSquares() {
    Map<String, Double> errors = new LinkedHashMap<>();
    (overall == null ? variables : Map.of("", overall))
        .forEach((name, own) -> errors.put(name, own.rootMeanSquare()));
    return errors;
  }
}
