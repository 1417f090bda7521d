package io.horpca.report.page;

import static java.util.Locale.ENGLISH;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers and labels as the page shows them, in any locale. */
public final class Formatting {
  /** With the limits on rows and points, this bounds the page's size. */
  private static final int MAX_LABEL_LENGTH = 60;

  private static final Pattern ISO_TIME =
      Pattern.compile("(\\d{4})-(0[1-9]|1[0-2])-(\\d\\d)(?:T([\\d:.]+)(?:Z|[-+][\\d:]+)?)?");

  private Formatting() {}

  /** Escapes text for use as the content of an element or of a quoted attribute. */
  static String escapeHtml(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  /** Quotes text as one argument of a POSIX shell command. */
  static String shellQuote(String word) {
    return word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** Cuts the middle out of a long label. */
  public static String abbreviate(String label) {
    return abbreviate(label, MAX_LABEL_LENGTH);
  }

  /** Cuts the middle out of a long text, since labels often differ only at one end. */
  public static String abbreviate(String text, int max) {
    if (text.codePointCount(0, text.length()) <= max) {
      return text;
    }
    return text.substring(0, text.offsetByCodePoints(0, max / 2))
        + "…"
        + text.substring(text.offsetByCodePoints(text.length(), 1 - max / 2));
  }

  /** Returns a count with separators of thousands. */
  public static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** Returns a count with a noun whose plural is regular, as in "2 outages". */
  public static String count(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  /** Joins phrases as in "a, b and c". */
  public static String list(List<String> phrases) {
    int last = phrases.size() - 1;
    return last < 1
        ? String.join("", phrases)
        : String.join(", ", phrases.subList(0, last)) + " and " + phrases.get(last);
  }

  /** Returns an error as both the page and the terminal state it. */
  public static String error(double error) {
    return number(error, 2);
  }

  /** Returns a number with its unit, which may be empty. */
  public static String quantity(String number, String unit) {
    return unit.isEmpty() ? number : number + " " + unit;
  }

  /**
   * Rewrites an ISO 8601 label as in "14 May 2017, 06:30", without its zone and a time of midnight.
   * It works on the text, since a model's calendar may have a 30 February. Other text is kept.
   */
  public static String date(String label) {
    Matcher iso = ISO_TIME.matcher(label);
    if (!iso.matches()) {
      return label;
    }
    String month =
        Month.of(Integer.parseInt(iso.group(2))).getDisplayName(TextStyle.SHORT, ENGLISH);
    String day = Integer.parseInt(iso.group(3)) + " " + month + " " + iso.group(1);
    String clock = iso.group(4) == null ? "00:00" : iso.group(4).replaceFirst("(?<=:..):00$", "");
    return clock.equals("00:00") ? day : day + ", " + clock;
  }

  /** Returns a fraction as a percentage, which shows 0 or 100 only if that is exact. */
  public static String percentage(long part, long whole) {
    double percent = whole == 0 ? 0 : 100.0 * (double) part / (double) whole;
    if (part > 0 && percent < 0.01) {
      return "< 0.01%";
    }
    return part < whole && percent > 99.9 ? "> 99.9%" : number(percent, percent < 1 ? 2 : 3) + "%";
  }

  /** Returns a value with at most so many significant digits, but all of its integer part. */
  public static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    double magnitude = Math.abs(value);
    boolean plain = magnitude == 0 || (magnitude >= 1e-4 && magnitude < 1e9);
    int shown =
        plain && magnitude >= 1 ? Math.max(digits, (int) Math.log10(magnitude) + 1) : digits;
    BigDecimal rounded = new BigDecimal(value, new MathContext(shown)).stripTrailingZeros();
    return plain
        ? rounded.toPlainString()
        : rounded.toString().replace("E+", "e").replace('E', 'e');
  }
}
