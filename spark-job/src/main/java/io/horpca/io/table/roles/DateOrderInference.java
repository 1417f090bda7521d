package io.horpca.io.table.roles;

import static io.horpca.io.table.time.DateOrder.DAY_FIRST;
import static io.horpca.io.table.time.DateOrder.MONTH_FIRST;
import static io.horpca.io.table.time.DateOrder.YEAR_FIRST;
import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.time.DateOrder;
import io.horpca.io.table.time.DateTimeText;
import io.horpca.io.table.time.TimePart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Infers the order of the numbers in dates such as 01/02/03. Of the orders in which all dates are
 * valid it takes the only one, or else the only one in which they are evenly spaced.
 */
final class DateOrderInference {
  /** With fewer dates, and no times of day, equal steps can be chance. */
  private static final int MIN_EVEN_DATES = 4;

  /** One example of each date, and a second if it has several times. */
  private final Map<String, List<String>> examples = new LinkedHashMap<>();

  private DateOrderInference() {}

  /**
   * It makes a pass over the table only if several orders fit the first rows.
   *
   * @param warn is told if nothing but custom speaks for the order
   */
  static DateOrder infer(
      Table table,
      List<Integer> columns,
      List<TimePart> parts,
      List<Object> sample,
      Consumer<String> warn) {
    DateOrderInference dates = new DateOrderInference();
    sample.forEach(dates::add);
    if (dates.fitting().size() > 1) {
      table
          .rows(columns)
          .mapPartitions(rows -> examples(rows, parts))
          .collect()
          .forEach(dates::add);
    }
    return dates.choose(TableWarnings.quote(table.fields().get(columns.get(0)).name()), warn);
  }

  private static Iterator<String> examples(
      Iterator<@Nullable Object[]> rows, List<TimePart> parts) {
    DateOrderInference dates = new DateOrderInference();
    rows.forEachRemaining(row -> dates.add(TimePart.join(parts, row)));
    return dates.examples.values().stream().flatMap(List::stream).iterator();
  }

  private void add(@Nullable Object time) {
    String text = String.valueOf(time);
    DateTimeText date = DateTimeText.of(text);
    if (date != null && date.needsOrder()) {
      List<String> known = examples.computeIfAbsent(date.numbers(), numbers -> new ArrayList<>());
      if (known.size() < 2 && !known.contains(text)) {
        known.add(text);
      }
    }
  }

  private DateOrder choose(String column, Consumer<String> warn) {
    List<DateOrder> orders = new ArrayList<>(fitting());
    Optional<String> dayFirst = onlyIn(DAY_FIRST, MONTH_FIRST);
    Optional<String> monthFirst = onlyIn(MONTH_FIRST, DAY_FIRST);
    require(
        !orders.isEmpty() || dayFirst.isEmpty() || monthFirst.isEmpty(),
        "Column %s has the day first in '%s' and the month first in '%s'; write all dates one way.",
        column,
        dayFirst.orElse(""),
        monthFirst.orElse(""));
    if (orders.isEmpty()) { // The scan counts the dates that are invalid.
      return monthFirst.isPresent() ? MONTH_FIRST : DAY_FIRST;
    }
    if (orders.size() > 1 && orders.contains(YEAR_FIRST) && !yearFirstIsPlausible(orders.get(0))) {
      orders.remove(YEAR_FIRST);
    }
    String example = examples.values().iterator().next().get(0);
    List<DateOrder> even = orders.stream().filter(this::isEven).toList();
    require(
        orders.size() == 1 || even.size() == 1,
        "The order of the numbers is ambiguous in column %s, as in '%s'; add %s.",
        column,
        example,
        orders.stream().map(o -> "`time-format` " + o.label()).collect(Collectors.joining(" or ")));
    DateOrder order = (orders.size() == 1 ? orders : even).get(0);
    // A leap day can lengthen either reading by one.
    if (order != YEAR_FIRST
        && fitting().contains(YEAR_FIRST)
        && (!isEven(order) || isEven(YEAR_FIRST))
        && span(sortedDays(YEAR_FIRST)) <= span(sortedDays(order)) + 1) {
      warn.accept(
          "The dates in column %s, such as '%s', are read %s, but fit as well with the year first. Add `time-format` %s to confirm, or `time-format` year-first."
              .formatted(column, example, order.label(), order.label()));
    }
    return order;
  }

  /** Returns the orders that fit, without one that gives the same dates as an earlier one. */
  private List<DateOrder> fitting() {
    List<DateOrder> orders = new ArrayList<>();
    if (onlyIn(MONTH_FIRST, DAY_FIRST).isEmpty()) {
      orders.add(DAY_FIRST);
    }
    // Dots are not written where the month comes first, unless the dates show that they are.
    boolean dotted = examples.keySet().stream().allMatch(numbers -> numbers.contains("."));
    if (onlyIn(DAY_FIRST, MONTH_FIRST).isEmpty()
        && (orders.isEmpty() || (!dotted && !days(MONTH_FIRST).equals(days(DAY_FIRST))))) {
      orders.add(MONTH_FIRST);
    }
    if (orders.stream().noneMatch(order -> days(order).equals(days(YEAR_FIRST)))) {
      orders.add(YEAR_FIRST);
    }
    // A few dates may be mistyped, such as 31/02/24.
    orders.removeIf(
        order -> days(order).stream().flatMap(Optional::stream).count() < 0.9 * examples.size());
    return orders;
  }

  /** Returns a date that is valid in one order and not in another. */
  private Optional<String> onlyIn(DateOrder order, DateOrder other) {
    return examples.values().stream()
        .map(texts -> texts.get(0))
        .filter(text -> day(text, order).isPresent() && day(text, other).isEmpty())
        .findFirst();
  }

  /**
   * The year comes first far less often than last, so that order must make the table shorter. With
   * hyphens it is as usual, and must not make it longer.
   */
  private boolean yearFirstIsPlausible(DateOrder other) {
    boolean hyphens = examples.keySet().iterator().next().contains("-");
    return span(sortedDays(YEAR_FIRST)) < span(sortedDays(other)) + (hyphens ? 1 : 0);
  }

  /**
   * Dates are even if most are one step apart and the gaps add little. The step is a day if a date
   * has several times, and otherwise the median, give or take the lengths of months.
   */
  private boolean isEven(DateOrder order) {
    long[] days = sortedDays(order);
    boolean withinDays = examples.values().stream().anyMatch(texts -> texts.size() > 1);
    if (days.length < (withinDays ? 2 : MIN_EVEN_DATES)) {
      return false;
    }
    long[] steps =
        IntStream.range(1, days.length).mapToLong(i -> days[i] - days[i - 1]).sorted().toArray();
    double step = withinDays ? 1 : (double) steps[steps.length / 2];
    long usual =
        Arrays.stream(steps).filter(each -> Math.abs((double) each - step) <= 0.11 * step).count();
    return (double) usual >= 0.8 * steps.length && (double) span(days) <= 1.5 * step * steps.length;
  }

  private static long span(long[] sorted) {
    return sorted[sorted.length - 1] - sorted[0];
  }

  private long[] sortedDays(DateOrder order) {
    return days(order).stream()
        .flatMap(Optional::stream)
        .mapToLong(Long::longValue)
        .sorted()
        .distinct()
        .toArray();
  }

  private List<Optional<Long>> days(DateOrder order) {
    return examples.keySet().stream().map(numbers -> day(numbers, order)).toList();
  }

  private static Optional<Long> day(String text, DateOrder order) {
    return Objects.requireNonNull(DateTimeText.of(text))
        .valid(order)
        .map(time -> time.toLocalDate().toEpochDay());
  }
}
