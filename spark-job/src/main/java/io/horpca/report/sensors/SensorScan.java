package io.horpca.report.sensors;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.write.EpisodeScan.Span;
import io.horpca.report.sensors.SensorHealth.Status;
import io.horpca.spark.JavaSerialized;
import io.horpca.tensor.Box;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.SeriesGrid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sums up all series of a result in one pass, after a shuffle if the grid partitions time. Its
 * totals are exact, and its lists hold the worst few, so that its size does not grow with the
 * table's.
 */
public final class SensorScan implements Serializable {
  /** Their rows take up to 2 MB of the page. */
  static final int MAX_SENSORS = 3000;

  private static final long serialVersionUID = 1L;
  private static final int MAX_INCIDENTS = 1000;
  private static final int MAX_SPIKES = 10;

  /** The largest spike of a series, with its size in spreads of its variable. */
  record Spike(long series, int slot, double size) implements Serializable {}

  private final SlotBins bins;
  private final List<SensorHealth> sensors = new ArrayList<>();
  private final Map<Span, Incident> incidents = new HashMap<>();
  private final List<Spike> spikes = new ArrayList<>();
  private final Map<Status, Long> statuses = new HashMap<>();
  private final long[] inOutage;
  private final long[] inFault;
  private ReadingCounts totals = ReadingCounts.NONE;

  private SensorScan(SlotBins bins) {
    this.bins = bins;
    inOutage = new long[bins.count()];
    inFault = new long[bins.count()];
  }

  /** Scans a result that is in the user's units. It starts no job inside a task. */
  public static SensorScan of(
      OutputTensors result, Timeline time, TimeGrid slots, @Nullable Scaling scaling) {
    Shape shape = result.input().shape();
    List<BitSet> empty = result.emptySlices();
    SlotBins bins = new SlotBins(slots.firstSlot(), slots.lastSlot());
    return result
        .join(
            SeriesGrid.of(result.input().grid(), time),
            TensorKey.SPARSE,
            TensorKey.FAULT,
            TensorKey.COVERAGE)
        .map(
            blocks ->
                new JavaSerialized<>(
                    new SensorScan(bins).addAll(blocks, shape, time, scaling, empty)))
        .reduce((left, right) -> new JavaSerialized<>(left.open().merge(right.open())))
        .open();
  }

  private SensorScan addAll(
      AlignedBlocks blocks,
      Shape shape,
      Timeline time,
      @Nullable Scaling scaling,
      List<BitSet> empty) {
    Box box = blocks.input().box();
    SeriesGrid.forEachSeries(
        box,
        time,
        (first, stride, length) -> {
          SeriesScan series = SeriesScan.of(blocks, first, stride, length);
          if (series.exists()) {
            long[] cell = box.coordinates(first);
            boolean isFilled =
                IntStream.range(0, empty.size())
                    .noneMatch(mode -> !time.spans(mode) && empty.get(mode).get((int) cell[mode]));
            double spread = scaling == null ? 1 : scaling.scales().get((int) cell[scaling.mode()]);
            add(series, series.health(shape.index(cell), bins, isFilled), spread);
          }
        });
    return prune();
  }

  private void add(SeriesScan series, SensorHealth health, double spread) {
    sensors.add(health);
    statuses.merge(health.status(), 1L, Long::sum);
    totals = totals.plus(health.counts());
    for (int bin = 0; bin < health.calendar().length(); bin++) {
      inOutage[bin] += health.calendar().charAt(bin) == 'O' ? 1 : 0;
      inFault[bin] += health.calendar().charAt(bin) == 'F' ? 1 : 0;
    }
    // A sensor without any reading has nothing to chart.
    for (Span span : health.status() == Status.SILENT ? List.<Span>of() : series.episodes()) {
      incidents.merge(span, new Incident(span, List.of(health.series()), 1), Incident::with);
    }
    if (series.worstSpike() >= 0) {
      spikes.add(new Spike(health.series(), series.worstSpike(), series.worstMagnitude() / spread));
    }
  }

  private SensorScan merge(SensorScan other) {
    sensors.addAll(other.sensors);
    spikes.addAll(other.spikes);
    other.incidents.forEach((span, incident) -> incidents.merge(span, incident, Incident::with));
    other.statuses.forEach((status, count) -> statuses.merge(status, count, Long::sum));
    Arrays.setAll(inOutage, bin -> inOutage[bin] + other.inOutage[bin]);
    Arrays.setAll(inFault, bin -> inFault[bin] + other.inFault[bin]);
    totals = totals.plus(other.totals);
    return prune();
  }

  private SensorScan prune() {
    keepFirst(sensors, SensorHealth.WORST_FIRST, MAX_SENSORS);
    keepFirst(
        spikes,
        Comparator.comparingDouble((Spike spike) -> -spike.size()).thenComparingLong(Spike::series),
        MAX_SPIKES);
    for (boolean outages : List.of(true, false)) { // Many outages must not crowd out the faults.
      incidents.values().stream()
          .filter(each -> each.span().isOutage() == outages)
          .sorted(Incident.WORST_FIRST)
          .skip(MAX_INCIDENTS)
          .map(Incident::span)
          .toList()
          .forEach(incidents::remove);
    }
    return this;
  }

  private static <T> void keepFirst(List<T> items, Comparator<T> order, int count) {
    items.sort(order);
    items.subList(Math.min(count, items.size()), items.size()).clear();
  }

  /** Returns the counts of all series. */
  public ReadingCounts totals() {
    return totals;
  }

  SlotBins bins() {
    return bins;
  }

  long sensorCount() {
    return count(Status.values());
  }

  /** Returns the number of sensors with any of some statuses. */
  long count(Status... wanted) {
    return Arrays.stream(wanted).mapToLong(status -> statuses.getOrDefault(status, 0L)).sum();
  }

  /** Returns the worst sensors, in order. */
  List<SensorHealth> sensors() {
    return sensors;
  }

  /**
   * Returns the worst incidents, in order. One may lack the sensors of a block that had a thousand
   * worse ones.
   */
  List<Incident> incidents() {
    return Incident.joined(incidents.values().stream().sorted(Incident.WORST_FIRST).toList());
  }

  /** Returns the largest spikes, in order, and at most one of each sensor. */
  List<Spike> spikes() {
    return spikes;
  }

  /** Returns, for each bin, the number of sensors whose calendar shows an outage. */
  List<Long> inOutage() {
    return Arrays.stream(inOutage).boxed().toList();
  }

  /** Returns, for each bin, the number of sensors whose calendar shows a fault. */
  List<Long> inFault() {
    return Arrays.stream(inFault).boxed().toList();
  }
}
