package io.horpca.io.table.base;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number with the text that files put around it, as in {@code 20.0 °C} or {@code <0.5}.
 *
 * @param isBelow whether the number is a limit of detection, which the value lies below
 * @param isAbove whether it is the top of a range, which the value lies above
 * @param unit empty if there is none
 */
public record Quantity(String number, boolean isBelow, boolean isAbove, String unit) {
  private static final int MAX_LENGTH = 48;
  private static final Pattern FORM =
      Pattern.compile(
          "'?(?:(?<below><=?|≤)|(?<above>>=?|≥))?(?<currency>\\p{Sc})?\\h?"
              + "(?<number>[-+−]?[\\d.,'\\h]*\\d(?:[eE][-+]?\\d+)?)"
              + "\\h?(?<unit>(?:deg\\w*|°)\\h[CFK]|[\\p{L}\\p{Sc}%‰°℃℉][^\\h:]{0,11})?");

  /** Units that take a prefix. One that is squared or cubed is not among them. */
  private static final Pattern PREFIXED =
      Pattern.compile(
          "(?<prefix>[KMGT]i|[nuµμmchkKMGT])??"
              + "(?<base>(?:Wh?|VAh?|var|V|Ah?|Pa|bar|g|m|L|l|Hz|J|B|bit|bps|b|s|S|Ω|lx|N)(?:/.+)?)");

  private static final Map<String, Double> PREFIXES =
      Map.ofEntries(
          Map.entry("n", 1e-9),
          Map.entry("u", 1e-6),
          Map.entry("µ", 1e-6),
          Map.entry("μ", 1e-6),
          Map.entry("m", 1e-3),
          Map.entry("c", 1e-2),
          Map.entry("h", 1e2),
          Map.entry("k", 1e3),
          Map.entry("K", 1e3),
          Map.entry("M", 1e6),
          Map.entry("G", 1e9),
          Map.entry("T", 1e12),
          Map.entry("Ki", 0x1p10),
          Map.entry("Mi", 0x1p20),
          Map.entry("Gi", 0x1p30),
          Map.entry("Ti", 0x1p40));

  /** Returns the parts of a text that is a number, with or without a limit or a unit; else null. */
  public static @Nullable Quantity of(String text) {
    if (NumberParser.isNumber(text)) {
      return new Quantity(text, false, false, "");
    }
    Matcher parts = FORM.matcher(text.length() > MAX_LENGTH ? "" : text.strip());
    if (!parts.matches() || !NumberParser.isNumber(parts.group("number"))) {
      return null;
    }
    return new Quantity(
        parts.group("number"),
        parts.group("below") != null,
        parts.group("above") != null,
        Objects.toString(parts.group("currency"), "") + Objects.toString(parts.group("unit"), ""));
  }

  /** Returns a value in another unit, or NaN unless the two differ only by their prefixes. */
  public static double convert(double value, String from, String to) {
    if (from.equals(to)) {
      return value;
    }
    Matcher source = PREFIXED.matcher(from);
    Matcher target = PREFIXED.matcher(to);
    if (!source.matches()
        || !target.matches()
        || !source.group("base").equals(target.group("base"))) {
      return Double.NaN;
    }
    // In decimal arithmetic, so that 1.03 kW is 1030 W exactly.
    return Double.isInfinite(value)
        ? value
        : BigDecimal.valueOf(value)
            .multiply(factor(source))
            .divide(factor(target), MathContext.DECIMAL64)
            .doubleValue();
  }

  private static BigDecimal factor(Matcher unit) {
    String prefix = unit.group("prefix");
    return BigDecimal.valueOf(prefix == null ? 1 : PREFIXES.getOrDefault(prefix, 1.0));
  }
}
