package io.horpca.io.table.scan;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.base.TableWarnings;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.TreeSet;

/**
 * Counts of the times and readings that could not be parsed, with the first example of each kind.
 */
public final class ParseErrors implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * If a larger fraction of the times cannot be parsed, the format is wrong, rather than a few
   * rows.
   */
  private static final double MAX_BAD_TIME_FRACTION = 0.01;

  /**
   * This many bad times are always tolerated, so that a totals row and a footnote do not stop a
   * small table.
   */
  private static final int ALWAYS_TOLERATED_ROWS = 2;

  /** Rows whose time is a word, such as "Mean", are summaries. More of them are something else. */
  private static final int MAX_SUMMARY_ROWS = 20;

  /** Bounds the memory for a column whose limits are all different. */
  private static final int MAX_LIMITS = 1000;

  private final long[] badReadings;
  private final String[] examples;

  /** The readings whose bad values are not all one text. */
  private final BitSet variedTexts = new BitSet();

  private final HashMap<Integer, TreeSet<Double>> limits = new HashMap<>();
  private long belowLimit;
  private long aboveLimit;
  private long traces;
  private long wordTimes;
  private long missingTimes;
  private long badTimes;
  private String badTime = "";
  private long infiniteReadings;

  ParseErrors(int readings) {
    badReadings = new long[readings];
    examples = new String[readings];
    Arrays.fill(examples, "");
  }

  void addMissingTime() {
    missingTimes++;
  }

  void addBadTime(String text) {
    wordTimes += text.chars().noneMatch(Character::isDigit) ? 1 : 0;
    badTime = badTimes++ == 0 ? text : badTime;
  }

  void addBadReading(int reading, String text) {
    examples[reading] = badReadings[reading]++ == 0 ? text : examples[reading];
    if (!text.equals(examples[reading])) {
      variedTexts.set(reading);
    }
  }

  void addBelowLimit(int reading, double limit) {
    belowLimit++;
    addLimit(reading, limit);
  }

  private void addLimit(int reading, double limit) {
    TreeSet<Double> known = limits.computeIfAbsent(reading, first -> new TreeSet<>());
    if (known.add(limit) && known.size() > MAX_LIMITS) {
      known.pollLast();
    }
  }

  void addAboveLimit() {
    aboveLimit++;
  }

  void addTrace() {
    traces++;
  }

  /** Returns the limits that a column's readings lie below, as in {@code <0.5}. */
  public List<Double> limits(int reading) {
    return limits.containsKey(reading) ? List.copyOf(limits.get(reading)) : List.of();
  }

  void addInfiniteReading() {
    infiniteReadings++;
  }

  /** Adds the errors of later rows. */
  void merge(ParseErrors later) {
    for (int i = 0; i < badReadings.length; i++) {
      examples[i] = badReadings[i] == 0 ? later.examples[i] : examples[i];
      if (later.badReadings[i] > 0 && !examples[i].equals(later.examples[i])) {
        variedTexts.set(i);
      }
      badReadings[i] += later.badReadings[i];
    }
    badTime = badTimes == 0 ? later.badTime : badTime;
    badTimes += later.badTimes;
    variedTexts.or(later.variedTexts);
    later.limits.forEach((reading, known) -> known.forEach(limit -> addLimit(reading, limit)));
    belowLimit += later.belowLimit;
    aboveLimit += later.aboveLimit;
    traces += later.traces;
    wordTimes += later.wordTimes;
    missingTimes += later.missingTimes;
    infiniteReadings += later.infiniteReadings;
  }

  /** Warns of the rows that were dropped, or rejects the table if there are too many. */
  public void reportRows(List<String> timeColumns, long rows, TableWarnings warnings) {
    require(
        badTimes == 0
            || (rows > 0
                && badTimes - Math.min(wordTimes, MAX_SUMMARY_ROWS)
                    <= Math.max(ALWAYS_TOLERATED_ROWS, MAX_BAD_TIME_FRACTION * (double) rows)),
        "%d row(s) have a time in %s that cannot be read, such as %s; give its pattern with `time-format`, such as 'dd/MM/yyyy HH:mm'.",
        badTimes,
        TableWarnings.list(timeColumns),
        TableWarnings.quote(badTime));
    if (badTimes > 0) {
      warnings.add(
          "%s row(s) were left out, since their time cannot be read, such as %s."
              .formatted(badTimes, TableWarnings.quote(badTime)));
    }
    if (missingTimes > 0) {
      warnings.add(
          "%s row(s) were left out, since they have no time in %s."
              .formatted(missingTimes, TableWarnings.list(timeColumns)));
    }
    if (infiniteReadings > 0) {
      warnings.add(infiniteReadings + " infinite reading(s) count as missing.");
    }
    if (belowLimit > 0) {
      warnings.add(
          belowLimit
              + " reading(s) below a limit, as in <0.5, are read as half of it, and are never repaired to more than it.");
    }
    if (aboveLimit > 0) {
      warnings.add(aboveLimit + " reading(s) above a limit, as in >100, are read as the limit.");
    }
    if (traces > 0) {
      warnings.add(traces + " trace(s), written T, are read as 0.");
    }
  }

  /**
   * Tells whether a reading column has more unparseable values than its {@code numbers} valid ones.
   * One text that is repeated among numbers marks missing readings, however often.
   */
  public boolean isMostlyText(int reading, long numbers) {
    return badReadings[reading] > numbers && (numbers == 0 || variedTexts.get(reading));
  }

  /** Warns of text among a column's readings, or refuses a column that is mostly text. */
  public void reportReading(int reading, String name, long numbers, TableWarnings warnings) {
    require(
        !isMostlyText(reading, numbers),
        "Column %s holds text, such as %s, and not numbers; leave it out of `values`, or name it in `modes`.",
        TableWarnings.quote(name),
        TableWarnings.quote(examples[reading]));
    if (badReadings[reading] > 0) {
      warnings.add(
          "%s value(s) in column %s are not numbers, such as %s, and count as missing."
              .formatted(
                  badReadings[reading],
                  TableWarnings.quote(name),
                  TableWarnings.quote(examples[reading])));
    }
  }
}
