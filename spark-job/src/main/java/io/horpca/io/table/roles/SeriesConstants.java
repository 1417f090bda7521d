package io.horpca.io.table.roles;

import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.RowBatch;
import io.horpca.io.table.scan.RowSample;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the numbers that describe a series and are not measured, such as a station's height: they
 * differ between the series, and never change within one.
 */
final class SeriesConstants implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Constancy over fewer times means nothing. */
  private static final int MIN_TIMES = 4;

  /**
   * The share of the times at which a series must have a row. One that comes and goes is a state,
   * such as "off", and the numbers that go with it are readings.
   */
  private static final double MIN_PRESENCE = 0.75;

  private final HashMap<Long, double[]> firstRows = new HashMap<>();
  private final BitSet changing = new BitSet();

  private SeriesConstants() {}

  /** Returns their columns. It takes a pass only if the sample suggests some. */
  static List<Integer> find(CachedTable table, List<RowSample.Row> sample) {
    SeriesConstants sampled = new SeriesConstants();
    sample.forEach(row -> sampled.add(row.series, row.values));
    int[] suggested =
        IntStream.range(0, table.roles().values().size()).filter(sampled::isAttribute).toArray();
    long times = sample.stream().mapToLong(row -> row.time).distinct().count();
    if (suggested.length == 0
        || sampled.changing.isEmpty()
        || times < MIN_TIMES
        || sample.size() < MIN_PRESENCE * (double) times * sampled.firstRows.size()) {
      return List.of();
    }
    SeriesConstants all =
        table.aggregate(batches -> of(batches, suggested), SeriesConstants::merge);
    return IntStream.range(0, suggested.length)
        .filter(all::isAttribute)
        .mapToObj(i -> table.roles().values().get(suggested[i]))
        .toList();
  }

  private static SeriesConstants of(Iterator<RowBatch> batches, int[] columns) {
    SeriesConstants seen = new SeriesConstants();
    batches.forEachRemaining(
        batch -> {
          long[] series = batch.seriesHashes();
          for (int row = 0; row < series.length; row++) {
            int at = row;
            seen.add(
                series[row],
                Arrays.stream(columns).mapToDouble(c -> batch.values[c][at]).toArray());
          }
        });
    return seen;
  }

  /** A gap counts as a change, since only what is measured goes missing now and then. */
  private void add(long series, double[] values) {
    double[] first = firstRows.computeIfAbsent(series, unseen -> values);
    for (int column = 0; column < values.length; column++) {
      if (Double.compare(first[column], values[column]) != 0) {
        changing.set(column);
      }
    }
  }

  private SeriesConstants merge(SeriesConstants later) {
    changing.or(later.changing);
    later.firstRows.forEach(this::add);
    return this;
  }

  private boolean isAttribute(int column) {
    return !changing.get(column)
        && firstRows.values().stream().mapToDouble(row -> row[column]).distinct().count() > 1;
  }
}
