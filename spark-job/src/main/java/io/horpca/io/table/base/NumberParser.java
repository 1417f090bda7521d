package io.horpca.io.table.base;

import io.horpca.tensor.BadInputException;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses numbers with either decimal mark and with thousands separators. Most strings determine
 * their own decimal mark ({@code 2,6}, {@code 1.234,5}); only ambiguous ones such as {@code 1,234}
 * depend on the mark inferred for their column.
 */
public final class NumberParser {
  private static final Set<String> MISSING_TOKENS =
      Set.of("", "na", "n/a", "#n/a", "nan", "null", "none", "nil", "\\n", "-", "--", ".", "?");

  /** Capital Ms are the weather services' mark, and small ones a unit. */
  private static final Pattern MISSING_MARK = Pattern.compile("MM|-{3,}|[*/]{2,}|[–—]");

  /** How spreadsheets guard a text against being taken for a number or a formula. */
  private static final Pattern GUARDED = Pattern.compile("'(.+)|=\"(.+)\"");

  /** Fortran writes the exponent of a double with a D. */
  private static final Pattern PLAIN =
      Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+|D[+-]\\d\\d)?");

  private static final Pattern AMBIGUOUS = Pattern.compile("[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern GROUPED_FOR_POINT =
      Pattern.compile("[1-9]\\d{0,2}([, ']\\d{3})++(\\.\\d*)?");
  private static final Pattern GROUPED_FOR_COMMA =
      Pattern.compile("[1-9]\\d{0,2}([. ']\\d{3})++(,\\d*)?");

  /** Up to this many digits, a mantissa and its power of ten are exact, and so is their ratio. */
  private static final int MAX_EXACT_DIGITS = 15;

  private static final double[] POWERS_OF_TEN = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  /** The decimal mark of a column. */
  public enum DecimalMark {
    POINT,
    COMMA,
    /** None was seen: {@code 1.234} is then a fraction, and {@code 1,234} is refused. */
    UNKNOWN
  }

  private NumberParser() {}

  /** Tells whether a value is null or a token for a missing value, such as {@code NA}. */
  public static boolean isMissing(@Nullable Object value) {
    return value == null
        || (value instanceof String text
            && text.length() < 16
            && (MISSING_TOKENS.contains(text.strip().toLowerCase(Locale.ROOT))
                || MISSING_MARK.matcher(text).matches()));
  }

  /** Returns a text without the apostrophe or the formula that guards it in a spreadsheet. */
  public static String unguarded(String text) {
    return text.startsWith("'") || text.startsWith("=")
        ? GUARDED.matcher(text).replaceFirst("$1$2")
        : text;
  }

  /** Tells whether a text is a number. */
  public static boolean isNumber(String text) {
    return !Double.isNaN(parse(text, DecimalMark.POINT));
  }

  /** Tells whether a text is a number whose value depends on the decimal mark. */
  public static boolean isAmbiguous(String text) {
    return isNumber(text) && parse(text, DecimalMark.POINT) != parse(text, DecimalMark.COMMA);
  }

  /** Returns the decimal mark that a string unambiguously uses, or {@code UNKNOWN}. */
  public static DecimalMark markOf(String text) {
    int point = text.lastIndexOf('.');
    int comma = text.lastIndexOf(',');
    if (point == comma || !isNumber(text) || isAmbiguous(text)) {
      return DecimalMark.UNKNOWN;
    }
    boolean repeated = text.indexOf(point > comma ? '.' : ',') < Math.max(point, comma);
    return (point > comma) != repeated ? DecimalMark.POINT : DecimalMark.COMMA;
  }

  /** Returns the number, or NaN if the string is not a number. */
  public static double parse(String text, DecimalMark mark) {
    double fast = parseFast(text, mark == DecimalMark.COMMA ? ',' : '.');
    return Double.isNaN(fast) && !isMissing(text) ? parseSigned(text, mark) : fast;
  }

  /** The fast path: an optional minus, a few digits and at most one decimal mark. */
  private static double parseFast(String text, char mark) {
    boolean negative = text.startsWith("-");
    long mantissa = 0;
    int digits = 0;
    int integerDigits = -1;
    for (int i = negative ? 1 : 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9' && digits < MAX_EXACT_DIGITS) {
        mantissa = 10 * mantissa + (c - '0');
        digits++;
      } else if (c == mark && integerDigits < 0) {
        integerDigits = digits;
      } else {
        return Double.NaN;
      }
    }
    double magnitude =
        digits == 0
            ? Double.NaN
            : mantissa / POWERS_OF_TEN[integerDigits < 0 ? 0 : digits - integerDigits];
    return negative ? -magnitude : magnitude;
  }

  private static double parseSigned(String text, DecimalMark mark) {
    String normalized =
        Normalizer.normalize(unguarded(text), Normalizer.Form.NFKC).strip().replace('\u2212', '-');
    if (normalized.startsWith("(") && normalized.endsWith(")")) {
      return -parseUnsigned(normalized.substring(1, normalized.length() - 1), mark);
    }
    if (normalized.startsWith("-")) {
      return -parseUnsigned(normalized.substring(1), mark);
    }
    if (normalized.endsWith("-")) {
      return -parseUnsigned(normalized.substring(0, normalized.length() - 1), mark);
    }
    return parseUnsigned(normalized.startsWith("+") ? normalized.substring(1) : normalized, mark);
  }

  private static double parseUnsigned(String text, DecimalMark mark) {
    if (AMBIGUOUS.matcher(text).matches()) {
      boolean comma = text.contains(",");
      if (comma && mark == DecimalMark.UNKNOWN) {
        throw new BadInputException(
            "The comma in the reading %s could mark decimals or thousands; give the decimal mark with `decimal` '.' or `decimal` ','."
                .formatted(TableWarnings.quote(text)));
      }
      return Double.parseDouble(
          text.replaceAll("[.,]", comma == (mark == DecimalMark.COMMA) ? "." : ""));
    }
    String withPoint = text.replace(',', '.');
    if (PLAIN.matcher(withPoint).matches()) {
      return Double.parseDouble(withPoint.replace('D', 'E'));
    }
    if (GROUPED_FOR_POINT.matcher(text).matches()) {
      return Double.parseDouble(text.replaceAll("[, ']", ""));
    }
    if (GROUPED_FOR_COMMA.matcher(text).matches()) {
      return Double.parseDouble(text.replaceAll("[. ']", "").replace(',', '.'));
    }
    boolean infinite = text.equalsIgnoreCase("inf") || text.equalsIgnoreCase("infinity");
    return infinite ? Double.POSITIVE_INFINITY : Double.NaN;
  }
}
