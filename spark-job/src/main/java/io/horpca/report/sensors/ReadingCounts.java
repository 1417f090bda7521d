package io.horpca.report.sensors;

import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page.Metric;
import java.io.Serializable;

/**
 * What became of the readings of one or more series.
 *
 * @param good the readings that were kept
 * @param missing the times at which a series existed and had no reading
 * @param idle those of the missing that belong to series which report only now and then
 * @param unfilled those of the missing that the result leaves empty
 * @param faulty the readings in lasting faults
 * @param spikes the other outliers
 * @param outages the number of such episodes
 * @param faults the number of such episodes
 */
public record ReadingCounts(
    long good,
    long missing,
    long idle,
    long unfilled,
    long faulty,
    long spikes,
    long outages,
    long faults)
    implements Serializable {
  /** The counts of no series. */
  public static final ReadingCounts NONE = new ReadingCounts(0, 0, 0, 0, 0, 0, 0, 0);

  /** Returns the counts of a table without time, which has no episodes. */
  public static ReadingCounts withoutTime(long observed, long missing, long outliers) {
    return new ReadingCounts(observed - outliers, missing, 0, 0, 0, outliers, 0, 0);
  }

  /** Returns the counts of both. */
  public ReadingCounts plus(ReadingCounts other) {
    return new ReadingCounts(
        good + other.good,
        missing + other.missing,
        idle + other.idle,
        unfilled + other.unfilled,
        faulty + other.faulty,
        spikes + other.spikes,
        outages + other.outages,
        faults + other.faults);
  }

  /** Returns the number of times at which a series existed. */
  public long due() {
    return observed() + missing;
  }

  /** Returns the number of readings that could be expected: those due, less the idle times. */
  public long expected() {
    return due() - idle;
  }

  /** Names the kinds of episode, given that there is one. */
  public String trouble() {
    if (faults == 0 || outages == 0) {
      return faults == 0 ? "an outage" : "a lasting fault";
    }
    return "an outage or a lasting fault";
  }

  /** Returns the headline figure of the episodes. */
  public Metric episodes() {
    return new Metric(
        "Episodes",
        Formatting.count(outages + faults),
        Formatting.count(faults, "lasting fault") + ", " + Formatting.count(outages, "outage"));
  }

  /** Returns the number of readings. */
  public long observed() {
    return good + outliers();
  }

  /** Returns the number of readings that were flagged. */
  public long outliers() {
    return faulty + spikes;
  }
}
