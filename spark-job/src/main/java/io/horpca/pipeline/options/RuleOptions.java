package io.horpca.pipeline.options;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.time.TimeSpan;
import io.horpca.tensor.BadInputException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The user's rules for what may be filled, and with what. A null or an empty list was not given.
 *
 * @param bounds each {@code NAME=LOW:HIGH}, or {@code LOW:HIGH} for all variables
 * @param circular each {@code NAME} or {@code NAME=PERIOD}; or just {@code none}
 * @param maxGap a length of time, or a number of steps
 * @param replace {@code all} or {@code gaps}
 * @param extend {@code none} or {@code all}
 */
public record RuleOptions(
    List<String> bounds,
    List<String> circular,
    List<String> cumulative,
    @Nullable String maxGap,
    @Nullable String replace,
    @Nullable String extend)
    implements Serializable {
  /** No rules given. */
  public static final RuleOptions NONE =
      new RuleOptions(List.of(), List.of(), List.of(), null, null, null);

  /** The period of an angle in degrees. */
  public static final double DEGREES = 360;

  /**
   * The closed range of one variable, or of all if the name is null. An end that is not stated is
   * null.
   */
  public record Range(@Nullable String variable, @Nullable Double lower, @Nullable Double upper) {}

  /** A variable that repeats after a period. */
  public record Angle(String variable, double period) {}

  /** Refuses rules that suit no input. */
  public RuleOptions {
    bounds = List.copyOf(bounds);
    circular = List.copyOf(circular);
    cumulative = List.copyOf(cumulative);
    bounds.forEach(RuleOptions::range);
    circular.forEach(RuleOptions::angle);
    if (maxGap != null) {
      TimeSpan length = TimeSpan.parse("`max-gap`", maxGap);
      require(
          length.unit() != TimeSpan.Unit.MILLIONTHS || length.amount() % TimeSpan.SECOND == 0,
          "`max-gap` is %s; use a whole number of steps, or a length such as 6h.",
          maxGap);
    }
  }

  /** Returns the stated ranges. */
  public List<Range> ranges() {
    return bounds.stream().map(RuleOptions::range).toList();
  }

  /** Returns the stated angles. */
  public List<Angle> angles() {
    return circular.equals(ColumnRoles.NONE)
        ? List.of()
        : circular.stream().map(RuleOptions::angle).toList();
  }

  /** Returns the options that were given, by name. */
  public Map<String, String> given() {
    return new OptionMap()
        .add("bounds", bounds)
        .add("circular", circular)
        .add("cumulative", cumulative)
        .add("max-gap", maxGap)
        .add("replace", replace)
        .add("extend", extend)
        .toMap();
  }

  private static Range range(String text) {
    int equals = text.lastIndexOf('=');
    String[] ends = text.substring(equals + 1).split(":", -1);
    require(
        ends.length == 2 && !(ends[0] + ends[1]).isBlank(),
        "`bounds` has '%s'; write NAME=LOW:HIGH, such as humidity=0:100, or leave one end out, as in rain=0:.",
        text);
    double lower = ends[0].isBlank() ? Double.NEGATIVE_INFINITY : number("`bounds`", text, ends[0]);
    double upper = ends[1].isBlank() ? Double.POSITIVE_INFINITY : number("`bounds`", text, ends[1]);
    require(
        lower < upper,
        "`bounds` has '%s'; the lower end must come first, and be below the upper.",
        text);
    return new Range(
        equals < 0 ? null : text.substring(0, equals),
        ends[0].isBlank() ? null : lower,
        ends[1].isBlank() ? null : upper);
  }

  private static Angle angle(String text) {
    int equals = text.lastIndexOf('=');
    double period = equals < 0 ? DEGREES : number("`circular`", text, text.substring(equals + 1));
    require(
        period > 0 && Double.isFinite(period),
        "`circular` has '%s'; give a positive period, such as 360.",
        text);
    return new Angle(equals < 0 ? text : text.substring(0, equals), period);
  }

  private static double number(String option, String entry, String text) {
    try {
      return Double.parseDouble(text.strip().replaceFirst("(?i)inf$", "Infinity"));
    } catch (NumberFormatException e) {
      throw new BadInputException(
          "%s has '%s', in which '%s' is no number; correct it.".formatted(option, entry, text), e);
    }
  }
}
