package io.horpca.io.table.roles;

import io.horpca.io.table.base.Notation;
import io.horpca.io.table.base.NumberParser;
import io.horpca.io.table.base.Quantity;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.time.DateTimeText;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * The semantic type of a column, inferred from its declared type and, for text, from its first
 * values.
 */
enum ColumnType {
  /** All sampled values are missing. */
  EMPTY,
  INTEGERS,
  NUMBERS,
  /** Numbers with a unit, which may be readings or labels. */
  QUANTITIES,
  DATE_TIMES,
  DATES,
  TIMES_OF_DAY,
  LABELS,
  OPAQUE;

  /** A column with more different endings holds names, such as "12 Elm" and "3 Oak". */
  private static final int MAX_UNITS = 4;

  /** A logger or a laboratory has a few words for a reading that it could not take. */
  private static final int MAX_MARKS = 4;

  static ColumnType of(Table table, int column) {
    return switch (table.fields().get(column).kind()) {
      case TEXT -> ofTexts(texts(table, column));
      case INTEGER -> INTEGERS;
      case REAL -> NUMBERS;
      case BOOLEAN -> LABELS;
      case INSTANT, LOCAL_TIME -> DATE_TIMES;
      case DATE -> DATES;
      case OPAQUE -> OPAQUE;
    };
  }

  /** Returns the first values of a column that are not missing. */
  static List<String> texts(Table table, int column) {
    List<String> texts = new ArrayList<>();
    for (Object value : table.head(column)) {
      if (!NumberParser.isMissing(value)) {
        texts.add(String.valueOf(value));
      }
    }
    return texts;
  }

  private static ColumnType ofTexts(List<String> texts) {
    if (texts.isEmpty()) {
      return EMPTY;
    }
    if (mostMatch(texts, NumberParser::isNumber)) {
      boolean integers = texts.stream().allMatch(text -> text.chars().allMatch(Character::isDigit));
      boolean zeroPadded =
          texts.stream().anyMatch(text -> text.length() > 1 && text.startsWith("0"));
      return integers ? (zeroPadded ? LABELS : INTEGERS) : NUMBERS;
    }
    if (mostMatch(texts, DateTimeText::isDate)) {
      boolean hasTimeOfDay =
          texts.stream().map(DateTimeText::of).anyMatch(t -> t != null && t.hasTimeOfDay());
      return hasTimeOfDay ? DATE_TIMES : DATES;
    }
    if (mostMatch(texts, DateTimeText::isTimeOfDay)) {
      return TIMES_OF_DAY;
    }
    if (isNumbersWithMarks(texts)) {
      return NUMBERS;
    }
    return isQuantities(texts) ? QUANTITIES : LABELS;
  }

  /**
   * Tells whether the values are numbers among many limits, traces, or repetitions of a few words
   * such as "calm" and "ND". Classes such as "<18" and ">65" have limits too, but no plain numbers.
   */
  private static boolean isNumbersWithMarks(List<String> texts) {
    List<String> distinct = texts.stream().distinct().toList();
    List<String> numbers =
        distinct.stream()
            .filter(
                text ->
                    Quantity.of(text) != null
                        && Objects.requireNonNull(Quantity.of(text)).unit().isEmpty())
            .toList();
    int words = distinct.size() - numbers.size();
    boolean measured =
        numbers.size() >= 10 || numbers.stream().anyMatch(text -> text.matches(".*\\d[.,]\\d+"));
    if (words == 0) {
      return measured || distinct.size() == 1 || numbers.stream().anyMatch(NumberParser::isNumber);
    }
    return words <= MAX_MARKS
        && (distinct.stream().anyMatch(Notation::isTrace)
            ? numbers.stream().anyMatch(text -> text.matches("0([.,]0*)?"))
            : measured && numbers.size() >= 3 * words);
  }

  /** Labels such as "1A" and "2F" have no space, symbol or fraction, and few values. */
  private static boolean isQuantities(List<String> texts) {
    if (!mostMatch(texts, text -> Quantity.of(text) != null)) {
      return false;
    }
    List<String> units =
        texts.stream()
            .map(Quantity::of)
            .filter(Objects::nonNull)
            .map(Quantity::unit)
            .distinct()
            .toList();
    boolean measured = texts.stream().anyMatch(text -> text.matches(".*\\d(\\h|[.,]\\d|[%°℃℉]).*"));
    boolean varied = units.size() == 1 && 3 * texts.stream().distinct().count() > texts.size();
    return units.size() <= MAX_UNITS
        && units.stream().anyMatch(unit -> !unit.isEmpty())
        && (measured || varied);
  }

  /** Tells whether at least two thirds of the first 50 values pass a test. */
  private static boolean mostMatch(List<String> texts, Predicate<String> test) {
    List<String> sample = texts.subList(0, Math.min(texts.size(), 50));
    return 3 * sample.stream().filter(test).count() >= 2L * sample.size();
  }

  boolean isNumeric() {
    return this == INTEGERS || this == NUMBERS;
  }

  boolean isTemporal() {
    return this == DATE_TIMES || this == DATES || this == TIMES_OF_DAY;
  }
}
