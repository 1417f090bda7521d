package io.horpca.io.table.scan;

import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.linalg.Hashing;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A mergeable cluster sample of a table's rows, which keeps together the rows that could share a
 * cell. A cluster is a time or, in a table without time, a series. It is a bottom-k sample: the
 * clusters with the smallest hashes are kept.
 */
public final class RowSample implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MAX_ROWS = 20_000;
  private static final int MIN_ROWS = 64;

  /** Bounds the sample of a wide table to a few megabytes a cluster. */
  private static final int MAX_VALUES = 1 << 19;

  /** So many clusters are kept even if they are large, to show what recurs from time to time. */
  private static final int MIN_CLUSTERS = 4;

  private final TreeMap<Long, ArrayList<Row>> clusters = new TreeMap<>();
  private final int capacity;
  private long maxHash = Long.MAX_VALUE;
  private int size;

  /** One row. */
  public static final class Row implements Serializable {
    private static final long serialVersionUID = 1L;

    /** A hash of its labels. */
    public final long series;

    public final long time;
    public final double[] values;

    private Row(long series, long time, double[] values) {
      this.series = series;
      this.time = time;
      this.values = values;
    }
  }

  private RowSample(int readings) {
    capacity = Math.max(MIN_ROWS, Math.min(MAX_ROWS, MAX_VALUES / readings));
  }

  /** Samples a table in one pass. */
  public static List<Row> of(CachedTable table) {
    ColumnRoles roles = table.roles();
    return table.aggregate(batches -> of(batches, roles), RowSample::merge).rows();
  }

  /** Samples one batch. */
  public static List<Row> of(RowBatch batch, ColumnRoles roles) {
    return of(List.of(batch).iterator(), roles).rows();
  }

  private List<Row> rows() {
    return clusters.values().stream().flatMap(List::stream).toList();
  }

  private static RowSample of(Iterator<RowBatch> batches, ColumnRoles roles) {
    RowSample sample = new RowSample(roles.values().size());
    boolean byTime = roles.time() != null;
    batches.forEachRemaining(
        batch -> {
          long[] series = batch.seriesHashes();
          for (int row = 0; row < series.length; row++) {
            long hash = Hashing.mix(0, byTime ? batch.times[row] : series[row]);
            if (sample.wants(hash)) {
              int at = row;
              double[] values =
                  Arrays.stream(batch.values).mapToDouble(column -> column[at]).toArray();
              sample.add(hash, new Row(series[row], batch.times[row], values));
            }
          }
        });
    return sample;
  }

  private boolean wants(long hash) {
    return hash <= maxHash && (!clusters.containsKey(hash) || clusters.get(hash).size() < capacity);
  }

  private void add(long hash, Row row) {
    clusters.computeIfAbsent(hash, first -> new ArrayList<>()).add(row);
    size++;
    while (size > capacity && clusters.size() > MIN_CLUSTERS) {
      dropFrom(clusters.lastKey());
    }
  }

  private void dropFrom(long hash) {
    Map<Long, ArrayList<Row>> dropped = clusters.tailMap(hash);
    size -= dropped.values().stream().mapToInt(List::size).sum();
    dropped.clear();
    maxHash = hash - 1;
  }

  private RowSample merge(RowSample later) {
    if (later.maxHash < maxHash) {
      dropFrom(later.maxHash + 1);
    }
    later.clusters.forEach(
        (hash, rows) -> {
          for (Row row : rows) {
            if (wants(hash)) {
              add(hash, row);
            }
          }
        });
    return this;
  }
}
