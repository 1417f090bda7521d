package io.horpca.io;

import io.horpca.tensor.Scaling;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The user's options for reading the input. A reader refuses an option that it cannot use.
 *
 * @param variable the arrays to take from a file that holds several, with commas between them
 * @param missingValues values that mark a missing cell, beside NaN
 * @param mask the location of an array that is non-zero where a cell is observed
 * @param scaling that of a fit of several arrays, for its later readings; null to measure it
 */
public record ReadOptions(
    @Nullable String variable,
    List<Double> missingValues,
    @Nullable String mask,
    TableOptions table,
    @Nullable Scaling scaling)
    implements Serializable {
  /** No options given. */
  public static final ReadOptions NONE = new ReadOptions(null, List.of(), null, TableOptions.NONE);

  /** Copies the list. */
  public ReadOptions {
    missingValues = List.copyOf(missingValues);
  }

  /** Creates the options that a user can give. */
  public ReadOptions(
      @Nullable String variable,
      List<Double> missingValues,
      @Nullable String mask,
      TableOptions table) {
    this(variable, missingValues, mask, table, null);
  }

  /** Returns these options with others for a table. */
  public ReadOptions withTable(TableOptions other) {
    return new ReadOptions(variable, missingValues, mask, other, scaling);
  }

  /** Returns these options with the scaling of a fit. */
  public ReadOptions withScaling(@Nullable Scaling fitted) {
    return new ReadOptions(variable, missingValues, mask, table, fitted);
  }
}
