package io.horpca.io.table.csv;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What separates the fields of a line.
 *
 * @param character a space stands for any run of spaces and tabs
 * @param joinsTimes whether the space between a date and its time of day separates nothing
 */
record Delimiter(char character, boolean joinsTimes) {
  static final int MAX_COLUMNS = 100_000;
  static final Delimiter COMMA = new Delimiter(',', false);

  /**
   * The candidates in order of preference: a tab or semicolon that splits lines evenly is unlikely
   * to do so by chance.
   */
  static final String CANDIDATES = "\t;|,";

  /** Stands for a space that separates nothing. */
  static final char NO_BREAK = '\u00A0';

  /** The sign of a comment in other languages, or one with a label, as in "# Columns: ". */
  private static final Pattern COMMENT_START =
      Pattern.compile("^(?:[#%!]|//)\\h*(?:\\w+:\\h)?(?=\\h*\\w)");

  private static final Delimiter BLANKS = new Delimiter(' ', false);

  private static final Pattern BEFORE_TIME_OF_DAY =
      Pattern.compile("(?<=[-/.]\\d{1,4}) (?=\\d\\d?:\\d\\d)");

  /**
   * Picks the delimiter that splits the most lines into the same number of fields. Most tables have
   * spaces in their times or labels, so blanks win only by a wide margin.
   */
  static Delimiter detect(String text) {
    for (Predicate<String[]> counts :
        List.<Predicate<String[]>>of(RowPattern::mayBeRow, record -> true)) {
      long[] scores =
          CANDIDATES
              .chars()
              .mapToLong(
                  c -> text.indexOf(c) < 0 ? 0 : new Delimiter((char) c, false).score(text, counts))
              .toArray();
      long best = Arrays.stream(scores).max().orElseThrow();
      if (4 * best < text.lines().count()
          && BLANKS.score(text, counts.and(RowPattern::hasValue)) > 4 * best) {
        return BLANKS;
      }
      if (best > 0) {
        int first =
            IntStream.range(0, scores.length)
                .filter(i -> (double) scores[i] >= 0.8 * (double) best)
                .min()
                .orElseThrow();
        return new Delimiter(CANDIDATES.charAt(first), false);
      }
    }
    return COMMA;
  }

  /** Counts the records of the usual width among those that pass a test, and one for a header. */
  private long score(String text, Predicate<String[]> counts) {
    List<String[]> records = records(text);
    records.removeIf(record -> record.length < 2);
    Map<Integer, Long> widths =
        records.stream()
            .filter(counts)
            .collect(Collectors.groupingBy(record -> record.length, Collectors.counting()));
    int usual =
        widths.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(0);
    boolean hasHeader =
        records.stream()
            .anyMatch(r -> r.length == usual && !counts.test(r) && !RowPattern.startsComment(r));
    return widths.getOrDefault(usual, 0L) + (hasHeader ? 1 : 0);
  }

  boolean isBlanks() {
    return character == ' ';
  }

  /** Returns a line as {@link #parser} needs it: with one space for each run outside quotes. */
  String normalize(String line) {
    if (!isBlanks()) {
      return line;
    }
    StringBuilder single = new StringBuilder(line.length());
    boolean quoted = false;
    boolean separated = false;
    String stripped = COMMENT_START.matcher(line.strip()).replaceFirst("#");
    for (int i = 0; i < stripped.length(); i++) {
      char c = stripped.charAt(i);
      if (!quoted && (c == ' ' || c == '\t')) {
        // The sign of a comment is no field of its own.
        separated = single.length() > 1 || single.charAt(0) != '#';
      } else {
        if (separated) { // A unit in brackets belongs to the name before it.
          boolean isUnit =
              (c == '(' || c == '[') && Character.isLetter(single.charAt(single.length() - 1));
          single.append(isUnit ? NO_BREAK : ' ');
        }
        single.append(c);
        separated = false;
        quoted ^= c == '"';
      }
    }
    return joinsTimes
        ? BEFORE_TIME_OF_DAY.matcher(single).replaceAll(String.valueOf(NO_BREAK))
        : single.toString();
  }

  /** Returns a parser of RFC 4180 records that trims unquoted fields and yields no nulls. */
  CsvParser parser() {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(character);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setReadInputOnSeparateThread(false);
    settings.setInputBufferSize(1 << 14);
    settings.setMaxColumns(MAX_COLUMNS);
    settings.setMaxCharsPerColumn(1 << 18);
    settings.setNullValue("");
    settings.setEmptyValue("");
    return new CsvParser(settings);
  }

  /** Returns the records that are not blank, up to the first that this delimiter cannot parse. */
  List<String[]> records(String text) {
    CsvParser parser = parser();
    parser.beginParsing(
        new StringReader(
            isBlanks()
                ? text.lines().map(this::normalize).collect(Collectors.joining("\n", "", "\n"))
                : text));
    List<String[]> records = new ArrayList<>();
    try {
      for (String[] record; (record = parser.parseNext()) != null; ) {
        if (!RowPattern.isBlank(record)) {
          records.add(record);
        }
      }
      return records;
    } catch (TextParsingException e) {
      return records;
    }
  }
}
