package io.horpca.io.table.time;

import java.util.Arrays;
import java.util.Optional;

/** The order of the numbers in a date such as 01/02/03. */
public enum DateOrder {
  DAY_FIRST("day-first"),
  MONTH_FIRST("month-first"),
  /** Only for years of two digits; a year of four shows its own place. */
  YEAR_FIRST("year-first");

  private final String label;

  DateOrder(String label) {
    this.label = label;
  }

  /** Returns the order that a value of {@code time-format} names, if it names one. */
  public static Optional<DateOrder> named(String format) {
    return Arrays.stream(values()).filter(order -> order.label.equals(format)).findFirst();
  }

  /** Returns its name in {@code time-format} and in the stored layout. */
  public String label() {
    return label;
  }
}
