package io.horpca.io.table.infer;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.RowBatch;
import io.horpca.io.table.scan.TableStats;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.linalg.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the inferred keys that are not needed to identify a row, such as a station's name beside
 * its id, or a quality flag. As modes they would multiply the tensor's size and leave it almost
 * empty.
 */
final class RedundantKeys {
  private static final int SAMPLE_ROWS = 20_000;

  /** A key is needed if more than this fraction of rows would collide without it. */
  private static final double MAX_COLLISION_FRACTION = 0.01;

  private RedundantKeys() {}

  /**
   * Returns the positions of the keys to keep. It makes one pass, which collects the hashes of all
   * rows of a few time slots on the driver.
   */
  static List<Integer> keysToKeep(CachedTable cached, TableStats stats, TimeGrid grid) {
    List<String> names = cached.roles().names(cached.roles().keys());
    List<Integer> kept = new ArrayList<>(IntStream.range(0, names.size()).boxed().toList());
    List<Integer> candidates = new ArrayList<>(kept);
    kept.removeIf(key -> stats.labels(key).size() == 1 && ColumnNames.isCoordinate(names.get(key)));
    candidates.removeIf(key -> stats.labels(key).size() == 1);
    candidates.removeIf(
        key -> cached.roles().provenKeys().contains(cached.roles().keys().get(key)));
    if (candidates.size() == 1) {
      candidates.removeIf(key -> ColumnNames.isIdentifier(names.get(key)));
    }
    if (candidates.isEmpty()) {
      return kept;
    }
    long slotCount =
        Math.max(1, (long) ((double) SAMPLE_ROWS * (double) grid.slots() / (double) stats.rows()));
    long[] slots =
        Arrays.stream(stats.timestamps().sample())
            .map(grid::slot)
            .distinct()
            .limit(slotCount)
            .sorted()
            .toArray();
    HashMap<Long, long[]> rows =
        cached.aggregate(
            batches -> hashes(batches, grid, slots),
            (left, right) -> {
              left.putAll(right);
              return left;
            });
    candidates.sort(
        Comparator.<Integer, Boolean>comparing(
                key ->
                    ColumnNames.isIdentifier(names.get(key))
                        || ColumnNames.isVariable(names.get(key)))
            .thenComparing(Comparator.reverseOrder()));
    for (Integer key : candidates) {
      List<Integer> rest = kept.stream().filter(other -> !other.equals(key)).toList();
      long distinct =
          rows.values().stream().mapToLong(row -> combinedHash(row, rest)).distinct().count();
      boolean lastIdentifier =
          ColumnNames.isIdentifier(names.get(key))
              && rest.stream().noneMatch(other -> ColumnNames.isIdentifier(names.get(other)));
      if (!lastIdentifier && (double) distinct >= (1 - MAX_COLLISION_FRACTION) * rows.size()) {
        kept.remove(key);
      }
    }
    return kept;
  }

  /**
   * Returns the distinct rows of some slots, each as the hashes of its labels and then its slot.
   */
  @SuppressWarnings("NonApiType") // It is serialized, so Kryo must be able to instantiate it.
  private static HashMap<Long, long[]> hashes(
      Iterator<RowBatch> batches, TimeGrid grid, long[] slots) {
    HashMap<Long, long[]> rows = new HashMap<>();
    batches.forEachRemaining(
        batch -> {
          int keys = batch.codes.length;
          long[][] labels =
              IntStream.range(0, keys).mapToObj(batch::labelHashes).toArray(long[][]::new);
          for (int row = 0; row < batch.rows(); row++) {
            long slot = grid.slot(batch.times[row]);
            if (Arrays.binarySearch(slots, slot) >= 0) {
              int at = row;
              long[] hashes = new long[keys + 1];
              Arrays.setAll(
                  hashes,
                  key -> key < keys ? labels[key][batch.codes[key][at]] : Hashing.mix(0, slot));
              rows.put(Arrays.stream(hashes).sum(), hashes);
            }
          }
        });
    return rows;
  }

  private static long combinedHash(long[] row, List<Integer> keys) {
    return row[row.length - 1] + keys.stream().mapToLong(key -> row[key]).sum();
  }
}
