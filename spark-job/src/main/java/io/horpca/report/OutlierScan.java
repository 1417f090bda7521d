package io.horpca.report;

import io.horpca.spark.BlockRdds;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.Stream;

/**
 * The report's first pass, which counts the outliers, and locates the largest ones and the groups
 * with the most. Its size does not grow with the tensor's.
 */
final class OutlierScan implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int TOP_OUTLIERS = 10;

  /**
   * Each block and each merge keeps only this many of its worst groups. Beyond that the counts are
   * approximate and serve only for ranking, so the page takes exact ones from the {@link Excerpts}.
   */
  private static final int MAX_GROUPS = 4096;

  private long outliers;
  private boolean pruned;
  private OutlierStats[] largest = {};
  private final List<Map<Long, OutlierStats>> groups = new ArrayList<>();

  private OutlierScan() {}

  /** Scans two tensors on one grid in one pass, with no shuffle of cells. */
  static OutlierScan of(BlockTensor input, BlockTensor sparse, List<Grouping> groupings) {
    Shape shape = input.shape();
    int[][] modes = Grouping.modes(groupings);
    return BlockRdds.reduce(
        BlockRdds.zip(input.blocks(), sparse.blocks(), (x, e) -> ofBlock(x, e, shape, modes)),
        input.grid().blocks(),
        OutlierScan::merge);
  }

  static OutlierScan ofBlock(Block input, Block sparse, Shape shape, int[][] groupings) {
    Box box = input.box();
    OutlierScan scan = new OutlierScan();
    List<GroupOutlierCounts> groupCounts =
        Arrays.stream(groupings).map(modes -> new GroupOutlierCounts(box, modes)).toList();
    PriorityQueue<OutlierStats> largest =
        new PriorityQueue<>(OutlierStats.LARGEST_FIRST.reversed());
    GroupOutlierCounts.Row row = new GroupOutlierCounts.Row(box.extent(box.order() - 1));
    for (int offset = 0, cells = box.cells(); offset < cells; offset += row.isMissing.length) {
      row.read(input.cells(), sparse.cells(), offset);
      if (row.outliers + row.missing > 0) {
        long[] start = box.coordinates(offset);
        for (GroupOutlierCounts counts : groupCounts) {
          counts.add(offset, start, row);
        }
        scan.outliers += row.outliers;
        keepLargest(largest, shape.index(start), row);
      }
    }
    scan.largest = largest.toArray(OutlierStats[]::new);
    groupCounts.forEach(counts -> scan.groups.add(scan.prune(counts.groupStats(shape))));
    return scan;
  }

  /** Offers a row's outliers to the heap of the largest. */
  private static void keepLargest(
      PriorityQueue<OutlierStats> largest, long firstCell, GroupOutlierCounts.Row row) {
    double threshold = largest.size() < TOP_OUTLIERS ? 0 : largest.element().magnitude;
    for (int i = 0; i < row.outliers; i++) {
      if (row.magnitudes[i] > threshold) {
        largest.add(new OutlierStats(1, 0, firstCell + row.columns[i], row.magnitudes[i]));
        if (largest.size() > TOP_OUTLIERS) {
          largest.remove();
          threshold = largest.element().magnitude;
        }
      }
    }
  }

  OutlierScan merge(OutlierScan other) {
    outliers += other.outliers;
    pruned |= other.pruned;
    largest =
        Stream.concat(Arrays.stream(largest), Arrays.stream(other.largest))
            .sorted(OutlierStats.LARGEST_FIRST)
            .limit(TOP_OUTLIERS)
            .toArray(OutlierStats[]::new);
    for (int grouping = 0; grouping < groups.size(); grouping++) {
      Map<Long, OutlierStats> groupStats = groups.get(grouping);
      other
          .groups
          .get(grouping)
          .forEach((key, stats) -> groupStats.merge(key, stats, OutlierStats::plus));
      prune(groupStats);
    }
    return this;
  }

  private Map<Long, OutlierStats> prune(Map<Long, OutlierStats> groupStats) {
    if (groupStats.size() > MAX_GROUPS) {
      pruned = true;
      OutlierStats last =
          groupStats.values().stream()
              .sorted(OutlierStats.WORST_FIRST)
              .toList()
              .get(MAX_GROUPS - 1);
      groupStats.values().removeIf(stats -> OutlierStats.WORST_FIRST.compare(stats, last) > 0);
    }
    return groupStats;
  }

  long outliers() {
    return outliers;
  }

  /** Tells whether no group was ever dropped, so that the counts of all are exact. */
  boolean isExact() {
    return !pruned;
  }

  /** Returns the largest outliers, in order. */
  List<OutlierStats> largest() {
    return Arrays.stream(largest).sorted(OutlierStats.LARGEST_FIRST).toList();
  }

  /** Returns one grouping's groups with outliers or missing cells, the worst first. */
  List<OutlierStats> worst(int grouping) {
    return groups.get(grouping).values().stream().sorted(OutlierStats.WORST_FIRST).toList();
  }
}
