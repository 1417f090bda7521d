package io.horpca.io.table.base;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.base.NumberParser.DecimalMark;
import java.io.Serializable;

/**
 * How the readings of one column are written as text.
 *
 * @param unit the unit to which values that state one are converted; empty if the column has none
 * @param hasTraces whether {@code T} stands for a trace, an amount too small to measure
 */
public record Notation(String column, DecimalMark mark, String unit, boolean hasTraces)
    implements Serializable {
  /** Tells whether a text is one that weather services write for a trace of rain or snow. */
  public static boolean isTrace(String text) {
    return text.equals("T") || text.equalsIgnoreCase("tr") || text.equalsIgnoreCase("trace");
  }

  /** Returns the reading that a text stands for, or NaN. */
  public double parse(String text) {
    Quantity quantity = Quantity.of(text);
    if (quantity == null) {
      return hasTraces && isTrace(text) ? 0 : Double.NaN;
    }
    return quantity.isBelow() ? substitute(value(quantity)) : value(quantity);
  }

  /**
   * Returns a quantity's number in the column's unit. It is NaN if the column has no unit and the
   * quantity has one, since that text may as well be a flag.
   */
  public double value(Quantity quantity) {
    double number = NumberParser.parse(quantity.number(), mark);
    if (quantity.unit().isEmpty()) {
      return number;
    }
    if (unit.isEmpty()) {
      return Double.NaN;
    }
    double converted = Quantity.convert(number, quantity.unit(), unit);
    require(
        !Double.isNaN(converted),
        "Column %s mixes the units %s and %s; convert it to one of them, or leave it out of `values`.",
        TableWarnings.quote(column),
        TableWarnings.quote(unit),
        TableWarnings.quote(quantity.unit()));
    return converted;
  }

  /**
   * Returns the reading that stands for a value below a limit: half of a positive limit, which is
   * the usual substitution for censored data, and otherwise the limit.
   */
  public static double substitute(double limit) {
    return limit > 0 ? limit / 2 : limit;
  }
}
