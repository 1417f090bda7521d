package io.horpca.report.sensors;

import static io.horpca.report.page.Formatting.count;

import io.horpca.io.result.TensorKey;
import io.horpca.io.table.write.EpisodeScan;
import io.horpca.report.page.Page;
import io.horpca.report.page.Page.Tone;
import io.horpca.report.page.PageTable;
import io.horpca.report.page.PageTable.Entry;
import io.horpca.report.page.TimeChart.Times;
import io.horpca.report.sensors.SensorHealth.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Tells what happened to the sensors of a table. It takes a pass for a {@link SensorScan}, and then
 * reads the blocks that hold the charts' excerpts.
 */
public final class SensorsStory {
  private static final int MAX_CALENDAR_ROWS = 30;

  private final SensorTable table;
  private final SensorScan scan;
  private final EpisodeCharts charts;

  /**
   * The data of the calendar in {@code report.js}.
   *
   * @param outages for each bin, the number of sensors in an outage; none if all rows are shown
   */
  record CalendarData(Times times, List<CalendarRow> rows, List<Long> outages, List<Long> faults) {}

  /** A sensor's name, and the letters of {@link SeriesScan}. */
  record CalendarRow(String name, String letters) {}

  /** Takes the passes. */
  public SensorsStory(SensorTable table) {
    this.table = table;
    scan = SensorScan.of(table.result(), table.time(), table.slots(), table.scaling());
    charts = new EpisodeCharts(table, scan);
  }

  /** Returns the counts of all sensors. */
  public ReadingCounts totals() {
    return scan.totals();
  }

  /** Returns a few words each on the extent of the table. */
  public List<String> facts() {
    return Stream.concat(
            Stream.of(count(scan.sensorCount(), "sensor")), table.clock().facts().stream())
        .toList();
  }

  /** Returns how much attention the sensors need. */
  public Tone tone() {
    return ongoing() > 0 ? Tone.BAD : troubled() > 0 ? Tone.MIXED : Tone.GOOD;
  }

  /** Returns the verdict, in one sentence. */
  public String headline() {
    long sensors = scan.sensorCount();
    if (troubled() == 0) {
      // Without kinds of outliers, the model may never have looked for a lasting fault.
      boolean looked = table.result().named().containsKey(TensorKey.FAULT);
      return looked ? "No outage or lasting fault was found." : "No outage was found.";
    }
    String who = troubled() < sensors ? count(troubled()) + " of " : sensors > 1 ? "All " : "";
    String still =
        ongoing() == 0
            ? ""
            : ", and %s %s not recovered"
                .formatted(count(ongoing()), ongoing() == 1 ? "has" : "have");
    return who + count(sensors, "sensor") + " had " + totals().trouble() + still + ".";
  }

  /** Returns the sentences that name the worst, if there is anything to name. */
  public List<String> findings() {
    List<String> sentences = new ArrayList<>(charts.worstInWords());
    long intermittent = scan.count(Status.INTERMITTENT);
    if (intermittent > 0) {
      sentences.add(
          "%s %s only now and then; those gaps do not count as outages here."
              .formatted(count(intermittent, "sensor"), intermittent == 1 ? "reports" : "report"));
    }
    return sentences;
  }

  /** Writes the calendar, the episodes, the spikes and the health of each sensor. */
  public void writeTo(Page page) {
    if (troubled() > 0) {
      writeCalendar(page);
    }
    charts.writeEpisodes(page);
    writeHealth(page);
    charts.writeSpikes(page);
  }

  private long ongoing() {
    return scan.count(Status.SILENT, Status.STILL_DOWN, Status.STILL_FAULTY);
  }

  private long troubled() {
    return ongoing() + scan.count(Status.HAD_FAULT, Status.HAD_OUTAGE);
  }

  private void writeCalendar(Page page) {
    List<CalendarRow> rows =
        scan.sensors().stream()
            .filter(sensor -> !sensor.calendar().isEmpty())
            .limit(MAX_CALENDAR_ROWS)
            .map(sensor -> new CalendarRow(table.name(sensor.series()), sensor.calendar()))
            .toList();
    SlotBins bins = scan.bins();
    SlotClock clock = table.clock();
    boolean partial = rows.size() < troubled();
    page.heading("Calendar of outages and faults");
    page.note(
        "An outage is %s or more without a reading. In a fault, a sensor keeps sending wrong values.%s%s"
            .formatted(
                clock.duration(EpisodeScan.MIN_OUTAGE),
                partial
                    ? " The top row counts all sensors, and the worst " + rows.size() + " follow."
                    : "",
                bins.width() > 1
                    ? " Marks are widened to steps of " + clock.duration(bins.width()) + "."
                    : ""));
    page.figure(
        "calendar",
        "",
        "",
        new CalendarData(
            clock.axis(bins.first(), bins.width(), bins.count()),
            rows,
            partial ? scan.inOutage() : List.of(),
            partial ? scan.inFault() : List.of()));
  }

  private void writeHealth(Page page) {
    page.heading("Health of each sensor");
    page.note(
        "The worst come first. A good reading is one that arrived and was not flagged."
            + (scan.sensorCount() > SensorScan.MAX_SENSORS
                ? " Only the worst %s are listed.".formatted(count(SensorScan.MAX_SENSORS))
                : ""));
    PageTable rows =
        new PageTable()
            .labels("Sensor", "Health")
            .numbers("Good readings", "Missing", "In a fault", "Spikes", "Outages");
    for (SensorHealth sensor : scan.sensors()) {
      ReadingCounts counts = sensor.counts();
      rows.row(
          Entry.of(table.name(sensor.series())),
          badge(sensor),
          Entry.share(counts.good(), counts.expected()),
          Entry.count(counts.missing()),
          Entry.count(counts.faulty()),
          Entry.count(counts.spikes()),
          Entry.count(counts.outages()));
    }
    page.table(rows);
  }

  private static Entry badge(SensorHealth sensor) {
    String kinds = String.join(", ", sensor.kinds()).replace("other", "erratic");
    return switch (sensor.status()) {
      case SILENT -> Entry.badge(Tone.BAD, "No readings");
      case STILL_DOWN -> Entry.badge(Tone.BAD, "Still down");
      case STILL_FAULTY -> Entry.badge(Tone.BAD, "Still faulty: " + kinds);
      case HAD_FAULT -> Entry.badge(Tone.MIXED, "Fault: " + kinds);
      case HAD_OUTAGE -> Entry.badge(Tone.NEUTRAL, "Outage");
      case INTERMITTENT -> Entry.badge(Tone.GOOD, "Intermittent");
      case HEALTHY -> Entry.badge(Tone.GOOD, "Healthy");
    };
  }
}
