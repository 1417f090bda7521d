package io.horpca.report.sensors;

import io.horpca.io.table.write.EpisodeScan.Span;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.report.page.PageTable;
import io.horpca.report.page.TimeChart;
import io.horpca.report.page.TimeChart.Mark;
import io.horpca.report.page.TimeChart.Role;
import io.horpca.report.page.TimeChart.Trace;
import io.horpca.report.sensors.SensorScan.Spike;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The worst episodes and spikes, with charts of the readings, the repair and its interval. */
final class EpisodeCharts {
  private static final int MAX_EPISODES = 12;
  private static final int MAX_SPIKE_CHARTS = 2;

  /** A chart shows at least this many steps on either side, which is a day of hourly readings. */
  private static final int MIN_CONTEXT = 24;

  private static final int DIGITS = 5;

  private final SensorTable table;
  private final SensorScan scan;
  private final SlotClock clock;
  private final List<Incident> all;
  private final List<Incident> shown;
  private final List<SeriesExcerpt> episodes;
  private final List<SeriesExcerpt> spikes;
  private final SeriesExcerpt example;

  /** Chooses what to show, and fetches it by one job. */
  EpisodeCharts(SensorTable table, SensorScan scan) {
    this.table = table;
    this.scan = scan;
    clock = table.clock();
    all = scan.incidents();
    shown = worst(all, scan.sensorCount());
    episodes =
        shown.stream()
            .map(each -> around(each.series().get(0), each.span().first(), each.span().last()))
            .toList();
    spikes =
        scan.spikes().stream()
            .map(each -> around(each.series(), each.slot(), each.slot()))
            .toList();
    example =
        new SeriesExcerpt(
            scan.sensors().stream()
                .filter(sensor -> sensor.counts().observed() > 0)
                .findFirst()
                .map(SensorHealth::series)
                .orElse(0L),
            scan.bins());
    List<SeriesExcerpt> wanted = new ArrayList<>(episodes);
    wanted.addAll(spikes);
    SeriesExcerpt.fetch(wanted.isEmpty() ? List.of(example) : wanted, table.result(), table.time());
  }

  /**
   * Returns the worst incidents. Half the places each are left to outages and to faults, and one
   * sensor takes no more than its share of either.
   */
  private static List<Incident> worst(List<Incident> all, long sensors) {
    long share = Math.max(1, MAX_EPISODES / 2 / Math.max(1, sensors));
    Map<List<Object>, Integer> taken = new HashMap<>();
    List<Incident> incidents = new ArrayList<>();
    for (Incident each : all) {
      if (taken.merge(List.of(each.series().get(0), each.span().isOutage()), 1, Integer::sum)
          <= share) {
        incidents.add(each);
      }
    }
    List<Incident> reserved =
        Stream.of(true, false)
            .flatMap(
                outage ->
                    incidents.stream()
                        .filter(each -> each.span().isOutage() == outage)
                        .limit(MAX_EPISODES / 2))
            .toList();
    List<Incident> chosen =
        Stream.concat(reserved.stream(), incidents.stream())
            .distinct()
            .limit(MAX_EPISODES)
            .toList();
    return incidents.stream().filter(chosen::contains).toList();
  }

  private SeriesExcerpt around(long series, long first, long last) {
    long context = Math.max(MIN_CONTEXT, (last - first + 1) / 2);
    return new SeriesExcerpt(
        series,
        new SlotBins(
            Math.max(scan.bins().first(), first - context),
            Math.min(scan.bins().last(), last + context)));
  }

  /** Returns a sentence each on the worst fault and the worst outage, if there are such. */
  List<String> worstInWords() {
    return Stream.of(false, true)
        .flatMap(
            outage ->
                IntStream.range(0, shown.size())
                    .filter(index -> shown.get(index).span().isOutage() == outage)
                    .limit(1)
                    .mapToObj(index -> inWords(shown.get(index), episodes.get(index))))
        .toList();
  }

  private String inWords(Incident incident, SeriesExcerpt excerpt) {
    Span span = incident.span();
    long others = incident.sensors() - 1;
    String who = table.phrase(excerpt.series());
    String since = ", from " + clock.label(span.first()) + ".";
    return span.isOutage()
        ? "Worst outage: %s%s sent nothing for %s%s"
            .formatted(
                who,
                others == 0 ? "" : " and " + Formatting.count(others, "other sensor"),
                clock.duration(span.readings()),
                since)
        : "Worst fault: " + who + " was " + happening(span, excerpt) + since;
  }

  /**
   * Writes the episodes; or, if there are neither episodes nor spikes, one sensor as an example.
   */
  void writeEpisodes(Page page) {
    if (!shown.isEmpty()) {
      page.heading("Episodes, worst first");
      page.note(
          "Sensors that failed together share a chart."
              + (shown.size() < all.size()
                  ? " These are the worst; episodes.csv lists them all."
                  : ""));
      page.columns(() -> IntStream.range(0, shown.size()).forEach(i -> writeEpisode(page, i)));
    } else if (spikes.isEmpty()) {
      page.heading("A sensor through time");
      page.note("The one with the most gaps, if any has some.");
      writeChart(page, table.name(example.series()), "", example, List.of());
    }
  }

  private void writeEpisode(Page page, int index) {
    Incident incident = shown.get(index);
    Span span = incident.span();
    SeriesExcerpt excerpt = episodes.get(index);
    SlotBins bins = excerpt.bins();
    writeChart(
        page,
        table.name(excerpt.series()) + ": " + happening(span, excerpt),
        clock.range(span.first(), span.last()) + "." + others(incident),
        excerpt,
        List.of(new Mark(bins.of(span.first()), bins.of(span.last()), "")));
  }

  /** Says what the sensor did, in the words of someone who watched it. */
  private String happening(Span span, SeriesExcerpt excerpt) {
    SlotBins bins = excerpt.bins();
    int from = bins.of(span.first());
    int to = bins.of(span.last()) + 1;
    double[] read = Arrays.copyOfRange(excerpt.means(Role.FLAGGED), from, to);
    double[] repair = Arrays.copyOfRange(excerpt.means(Role.REPAIR), from, to);
    double offset =
        median(IntStream.range(0, read.length).mapToDouble(i -> read[i] - repair[i]).toArray());
    String size = quantity(Math.abs(offset), 2, excerpt) + (offset > 0 ? " too high" : " too low");
    String what =
        switch (span.kind()) {
          case "outage" -> "no readings";
          case "stuck" -> "stuck at " + quantity(median(read), DIGITS, excerpt);
          case "shift" -> "about " + size;
          case "scale" -> "wrongly scaled";
          case "drift" -> offset > 0 ? "drifting up" : "drifting down";
          default -> "erratic";
        };
    return what + " for " + clock.duration(span.last() - span.first() + 1L);
  }

  private static double median(double[] values) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[sorted.length / 2];
  }

  private String quantity(double value, int digits, SeriesExcerpt excerpt) {
    return Formatting.quantity(Formatting.number(value, digits), table.unit(excerpt.series()));
  }

  private String others(Incident incident) {
    long unnamed = incident.sensors() - incident.series().size();
    List<String> names =
        new ArrayList<>(incident.series().stream().skip(1).map(table::phrase).toList());
    if (unnamed > 0) {
      names.add(Formatting.count(unnamed) + " more");
    }
    return names.isEmpty() ? "" : " Also " + Formatting.list(names) + ".";
  }

  void writeSpikes(Page page) {
    if (spikes.isEmpty()) {
      return;
    }
    page.heading("Largest spikes");
    page.note("Lone readings that are far off, and of each sensor only the worst.");
    PageTable rows = new PageTable().labels("Sensor", "Time").numbers("Reading", "Estimate");
    List<Runnable> charts = new ArrayList<>();
    for (int index = 0; index < spikes.size(); index++) {
      Spike spike = scan.spikes().get(index);
      SeriesExcerpt excerpt = spikes.get(index);
      int bin = excerpt.bins().of(spike.slot());
      String name = table.name(spike.series());
      String time = clock.label(spike.slot());
      String reading = quantity(excerpt.means(Role.FLAGGED)[bin], DIGITS, excerpt);
      rows.row(
          List.of(
              name, time, reading, quantity(excerpt.means(Role.REPAIR)[bin], DIGITS - 1, excerpt)));
      charts.add(
          () -> writeChart(page, name + ": a spike to " + reading, time + ".", excerpt, List.of()));
    }
    page.columns(() -> charts.stream().limit(MAX_SPIKE_CHARTS).forEach(Runnable::run));
    page.table(rows);
  }

  private void writeChart(
      Page page, String caption, String detail, SeriesExcerpt excerpt, List<Mark> marks) {
    SlotBins bins = excerpt.bins();
    String estimate = table.result().keepsOutliers() ? "Estimate" : "Repair";
    page.figure(
        "series",
        caption,
        bins.width() == 1
            ? detail
            : (detail + " A point is the mean of " + clock.duration(bins.width()) + ".").strip(),
        new TimeChart(
            clock.axis(bins.first(), bins.width(), bins.count()),
            table.unit(excerpt.series()),
            List.of(
                Trace.of("Readings", Role.READINGS, excerpt.means(Role.READINGS)),
                Trace.of("Flagged", Role.FLAGGED, excerpt.means(Role.FLAGGED)),
                Trace.of(estimate, Role.REPAIR, excerpt.means(Role.REPAIR)),
                Trace.of("90% interval", Role.LOWER, excerpt.means(Role.LOWER)),
                Trace.of("90% interval", Role.UPPER, excerpt.means(Role.UPPER))),
            marks));
  }
}
