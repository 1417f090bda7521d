package io.horpca.io.table.layout;

import io.horpca.io.table.time.TimeFormat;
import io.horpca.io.table.time.TimePart;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The columns that together hold a row's time.
 *
 * @param parts what each column holds
 * @param format that of the joined parts
 */
public record TimeColumns(List<Integer> columns, List<TimePart> parts, TimeFormat format)
    implements Serializable {
  /** Joins the first values of a row into one time value. Returns null if any is missing. */
  public @Nullable Object join(@Nullable Object[] row) {
    return TimePart.join(parts, row);
  }
}
