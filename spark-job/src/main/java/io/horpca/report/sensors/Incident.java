package io.horpca.report.sensors;

import io.horpca.io.table.write.EpisodeScan.Span;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * An episode that one or more sensors share, as when a station loses power.
 *
 * @param span that of the first sensor
 * @param series the first few of those sensors, by the row-major indices of their first cells
 * @param sensors the number of all
 */
record Incident(Span span, List<Long> series, long sensors) implements Serializable {
  /** Those that cost the most readings come first. */
  static final Comparator<Incident> WORST_FIRST =
      Comparator.comparingLong((Incident each) -> -each.sensors() * each.span().readings())
          .thenComparingInt(each -> each.span().first())
          .thenComparingInt(each -> each.span().last())
          .thenComparingLong(each -> each.series().get(0));

  private static final int MAX_NAMED = 4;

  /** A chance gap at either end lengthens one sensor's share of an outage by a step or two. */
  private static final int MAX_SLACK = 2;

  /** Returns this incident with the sensors of another after its own. */
  Incident with(Incident other) {
    return new Incident(
        span,
        Stream.concat(series.stream(), other.series.stream()).limit(MAX_NAMED).toList(),
        sensors + other.sensors);
  }

  /** Joins each incident to the first earlier one of its kind that covers nearly the same time. */
  static List<Incident> joined(Iterable<Incident> incidents) {
    List<Incident> joined = new ArrayList<>();
    for (Incident next : incidents) {
      int twin = 0;
      while (twin < joined.size() && !joined.get(twin).coincidesWith(next.span)) {
        twin++;
      }
      if (twin < joined.size()) {
        joined.set(twin, joined.get(twin).with(next));
      } else {
        joined.add(next);
      }
    }
    joined.sort(WORST_FIRST);
    return joined;
  }

  private boolean coincidesWith(Span other) {
    return span.kind().equals(other.kind())
        && Math.abs(span.first() - other.first()) <= MAX_SLACK
        && Math.abs(span.last() - other.last()) <= MAX_SLACK;
  }
}
