package io.horpca.io.table.base;

import io.horpca.spark.Engine;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.CollectionAccumulator;

/**
 * Collects the warnings about a table from the driver and from tasks. A task reports each count
 * under the id of the split that it counted, so a retried task is counted once.
 */
public final class TableWarnings implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MAX_NAMES_SHOWN = 10;
  private static final int MAX_QUOTE_LENGTH = 60;

  private final CollectionAccumulator<String[]> counts;
  private final transient LinkedHashSet<String> driverWarnings = new LinkedHashSet<>();

  public TableWarnings(JavaSparkContext spark) {
    this(Engine.of(spark));
  }

  public TableWarnings(Engine engine) {
    counts = engine.accumulator();
  }

  /** Adds a warning. Only the driver may call this. */
  public void add(String warning) {
    driverWarnings.add(warning);
  }

  /**
   * Reports the count of one split, from a task.
   *
   * @param message the text that follows the total in the warning
   */
  public void count(String splitId, long count, String message) {
    if (count > 0) {
      counts.add(new String[] {message, splitId, Long.toString(count)});
    }
  }

  /** Returns all warnings so far. */
  public List<String> warnings() {
    Map<String, Map<String, Long>> countsByMessage = new TreeMap<>();
    for (String[] count : counts.value()) {
      countsByMessage
          .computeIfAbsent(count[0], message -> new TreeMap<>())
          .put(count[1], Long.parseLong(count[2]));
    }
    List<String> warnings = new ArrayList<>(driverWarnings);
    countsByMessage.forEach(
        (message, countsBySplit) ->
            warnings.add(
                countsBySplit.values().stream().mapToLong(Long::longValue).sum() + " " + message));
    return warnings;
  }

  /** Quotes a value for a message, truncated and on one line. */
  public static String quote(String text) {
    String line = text.replaceAll("\\p{Cntrl}", " ");
    return "'"
        + (line.length() > MAX_QUOTE_LENGTH ? line.substring(0, MAX_QUOTE_LENGTH) + "..." : line)
        + "'";
  }

  /** Quotes the first few names for a message, and counts the rest. */
  public static String list(Collection<String> names) {
    String shown =
        names.stream()
            .limit(MAX_NAMES_SHOWN)
            .map(TableWarnings::quote)
            .collect(Collectors.joining(", "));
    return names.size() <= MAX_NAMES_SHOWN
        ? shown
        : String.format(Locale.ROOT, "%s and %d more", shown, names.size() - MAX_NAMES_SHOWN);
  }
}
