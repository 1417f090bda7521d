package io.horpca.report.sensors;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;

/**
 * What became of one series.
 *
 * @param series the row-major index of its first cell
 * @param kinds those of its lasting faults, each once
 * @param calendar a letter for each span of the calendar: see {@link SeriesScan}. It is empty if
 *     the series has no episode.
 */
record SensorHealth(
    long series, Status status, ReadingCounts counts, List<String> kinds, String calendar)
    implements Serializable {
  /** Sensors that still need attention come first, and then those that lost the largest share. */
  static final Comparator<SensorHealth> WORST_FIRST =
      Comparator.comparing((SensorHealth sensor) -> !sensor.status().isOngoing())
          .thenComparing(sensor -> sensor.calendar().isEmpty())
          .thenComparingDouble(SensorHealth::goodShare)
          .thenComparingLong(SensorHealth::series);

  /** The worst that can be said of a sensor. */
  enum Status {
    /** It has no reading at all. */
    SILENT,
    /** It is in a lasting fault at the end of the table. */
    STILL_FAULTY,
    /** It is in an outage at the end of the table. */
    STILL_DOWN,
    HAD_FAULT,
    HAD_OUTAGE,
    /** Most of its readings are followed by a gap, so that gaps are its habit and no outages. */
    INTERMITTENT,
    /** It has spikes and short gaps at most. */
    HEALTHY;

    boolean isOngoing() {
      return this == SILENT || this == STILL_FAULTY || this == STILL_DOWN;
    }
  }

  private double goodShare() {
    return (double) counts.good() / (double) counts.expected();
  }
}
