package io.horpca.io;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a table's rows become cells. An empty list or a null leaves the choice to the reader.
 *
 * @param modes the key columns
 * @param values the reading columns
 * @param time the column, or the columns that together hold the time
 * @param step the spacing of the time grid, such as {@code 15m}
 * @param period the length by which time is folded, such as {@code 1d}
 * @param duplicates {@code mean}, {@code first}, {@code last} or {@code fail}
 */
public record TableOptions(
    List<String> modes,
    List<String> values,
    List<String> time,
    @Nullable String timeFormat,
    @Nullable String timeZone,
    @Nullable String step,
    @Nullable String period,
    @Nullable String duplicates) {
  /** Nothing said. */
  public static final TableOptions NONE =
      new TableOptions(List.of(), List.of(), List.of(), null, null, null, null, null);

  /** Copies the lists. */
  public TableOptions {
    modes = List.copyOf(modes);
    values = List.copyOf(values);
    time = List.copyOf(time);
  }
}
