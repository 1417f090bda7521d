package io.horpca.model;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import java.util.List;

/**
 * Errors at observed cells that were hidden from the fit, in the tensor's units.
 *
 * @param baseline names the imputation that the model is compared with
 * @param byVariable for each slice of the mode that holds variables; empty if there is none
 */
public record HeldOutError(String baseline, Errors overall, List<Errors> byVariable)
    implements Serializable {
  /** The model's errors beside the baseline's. The summary stores this record. */
  public record Errors(
      long cells,
      double meanAbsolute,
      double rootMeanSquare,
      @JsonProperty("trivialMeanAbsolute") double baselineMeanAbsolute,
      @JsonProperty("trivialRootMeanSquare") double baselineRootMeanSquare)
      implements Serializable {
    /** Returns these errors in another unit. */
    public Errors times(double scale) {
      return new Errors(
          cells,
          scale * meanAbsolute,
          scale * rootMeanSquare,
          scale * baselineMeanAbsolute,
          scale * baselineRootMeanSquare);
    }
  }
}
