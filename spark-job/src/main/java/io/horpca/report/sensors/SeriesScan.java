package io.horpca.report.sensors;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.Coverage;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.write.EpisodeScan;
import io.horpca.io.table.write.EpisodeScan.Span;
import io.horpca.report.sensors.SensorHealth.Status;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.FaultKind;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads one series from start to end, for its counts, its episodes and its largest spike.
 *
 * <p>Its calendar has a letter for each bin: a space where it did not exist, {@code F} in a lasting
 * fault, else {@code O} in an outage, else a dot.
 */
final class SeriesScan {
  private final DenseBuffer input;
  private final DenseBuffer sparse;
  private final @Nullable Block faults;
  private final @Nullable Block coverage;
  private final EpisodeScan scan = new EpisodeScan();
  private List<Span> episodes = List.of();
  private int good;
  private int missing;
  private int unfilled;
  private int faulty;
  private int spikes;
  private int gaps;
  private int firstDue = -1;
  private int lastDue = -1;
  private int lastReading = -1;
  private int worstSpike = -1;
  private double worstMagnitude;

  private SeriesScan(AlignedBlocks blocks) {
    input = blocks.input().cells();
    sparse = blocks.get(TensorKey.SPARSE).cells();
    faults = blocks.find(TensorKey.FAULT);
    coverage = blocks.find(TensorKey.COVERAGE);
  }

  /** Scans the series whose cell at slot t has the offset {@code first + t * stride}. */
  static SeriesScan of(AlignedBlocks blocks, int first, int stride, int length) {
    SeriesScan series = new SeriesScan(blocks);
    for (int slot = 0; slot < length; slot++) {
      series.add(slot, first + slot * stride);
    }
    boolean intermittent = series.isIntermittent();
    series.episodes =
        series.scan.finish().stream().filter(span -> !(intermittent && span.isOutage())).toList();
    return series;
  }

  private void add(int slot, int offset) {
    if (Double.isFinite(input.get(offset))) {
      addReading(slot, offset);
    } else {
      Coverage covered = Coverage.at(coverage, offset);
      if (!covered.exists()) {
        return;
      }
      scan.missing(slot);
      missing++;
      unfilled += covered.isFilled() ? 0 : 1;
      gaps += lastReading >= 0 && lastReading == slot - 1 ? 1 : 0;
    }
    firstDue = firstDue < 0 ? slot : firstDue;
    lastDue = slot;
  }

  private void addReading(int slot, int offset) {
    FaultKind kind = FaultKind.SPIKE;
    if (faults != null && faults.cells().get(offset) != 0) {
      kind = FaultKind.ofCode(faults.cells().get(offset));
    }
    scan.reading(slot, kind);
    lastReading = slot;
    double magnitude = Math.abs(sparse.get(offset));
    if (magnitude == 0) {
      good++;
    } else if (kind != FaultKind.SPIKE) {
      faulty++;
    } else {
      spikes++;
      if (magnitude > worstMagnitude) {
        worstMagnitude = magnitude;
        worstSpike = slot;
      }
    }
  }

  private boolean isIntermittent() {
    return gaps > 1 && 2L * gaps > good + faulty + spikes;
  }

  /** Tells whether a reading was ever due. */
  boolean exists() {
    return firstDue >= 0;
  }

  /** Returns the rows that the series has in {@code episodes.csv}, less habitual gaps. */
  List<Span> episodes() {
    return episodes;
  }

  /** Returns the slot of the largest spike, or -1. */
  int worstSpike() {
    return worstSpike;
  }

  /** Returns how far that spike is off, in its variable's units. */
  double worstMagnitude() {
    return worstMagnitude;
  }

  /** Sums the series up. If {@code isFilled} is false, the result leaves all of it empty. */
  SensorHealth health(long series, SlotBins bins, boolean isFilled) {
    List<Span> lasting = episodes.stream().filter(span -> !span.isOutage()).toList();
    ReadingCounts counts =
        new ReadingCounts(
            good,
            missing,
            isIntermittent() ? missing : 0,
            isFilled ? unfilled : missing,
            faulty,
            spikes,
            episodes.size() - lasting.size(),
            lasting.size());
    return new SensorHealth(
        series,
        status(lasting, bins.last()),
        counts,
        lasting.stream().map(Span::kind).distinct().toList(),
        episodes.isEmpty() ? "" : calendar(bins));
  }

  private Status status(List<Span> lasting, long lastSlot) {
    boolean current = lastDue >= lastSlot;
    if (lastReading < 0) {
      return Status.SILENT;
    } else if (current && episodes.stream().anyMatch(s -> s.isOutage() && s.last() == lastDue)) {
      return Status.STILL_DOWN;
    } else if (current && lasting.stream().anyMatch(span -> span.last() == lastReading)) {
      return Status.STILL_FAULTY;
    } else if (!episodes.isEmpty()) {
      return lasting.isEmpty() ? Status.HAD_OUTAGE : Status.HAD_FAULT;
    }
    return isIntermittent() ? Status.INTERMITTENT : Status.HEALTHY;
  }

  private String calendar(SlotBins bins) {
    char[] letters = new char[bins.count()];
    Arrays.fill(letters, ' ');
    Arrays.fill(letters, bins.of(firstDue), bins.of(lastDue) + 1, '.');
    for (Span span : episodes) {
      for (int bin = bins.of(span.first()); bin <= bins.of(span.last()); bin++) {
        letters[bin] = span.isOutage() && letters[bin] != 'F' ? 'O' : 'F';
      }
    }
    return new String(letters);
  }
}
