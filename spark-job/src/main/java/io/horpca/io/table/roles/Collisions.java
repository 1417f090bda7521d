package io.horpca.io.table.roles;

import io.horpca.io.table.scan.RowSample.Row;
import io.horpca.linalg.Hashing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The rows of a sample that share their keys and exact time with another, and disagree with it on a
 * reading. Columns are positions among the sample's readings.
 */
final class Collisions {
  /**
   * Fewer are what a change of the clocks or a repeated upload leaves. It is also the number at
   * which a reading of two values tells them all apart by chance less than once in 200 tables.
   */
  static final int MIN_COUNT = 8;

  /** Pairs are tried among so many columns. */
  private static final int MAX_CANDIDATES = 8;

  private final List<Row> rows;
  private final Collection<List<Row>> cells;
  private final int count;

  Collisions(List<Row> rows) {
    this.rows = rows;
    cells = cells(List.of());
    count = count(cells);
  }

  /** Returns the number of rows, beyond the first of each cell, that disagree with that first. */
  int count() {
    return count;
  }

  /** Returns their share of the sample. */
  double share() {
    return (double) count / rows.size();
  }

  private Collection<List<Row>> cells(List<Integer> keys) {
    return rows.stream()
        .collect(Collectors.groupingBy(row -> Hashing.mix(series(row, keys), row.time)))
        .values();
  }

  private static long series(Row row, List<Integer> keys) {
    long hash = row.series;
    for (int key : keys) {
      hash = Hashing.mix(hash, Double.doubleToLongBits(row.values[key]));
    }
    return hash;
  }

  private static int count(Collection<List<Row>> cells) {
    return cells.stream()
        .mapToInt(cell -> (int) cell.stream().filter(row -> disagree(cell.get(0), row)).count())
        .sum();
  }

  private static boolean disagree(Row first, Row second) {
    return IntStream.range(0, first.values.length)
        .anyMatch(c -> Math.abs(first.values[c] - second.values[c]) > 0);
  }

  /**
   * Returns the column, or else the pair, that tells the colliding rows apart as a key would; none
   * if there is none. A reading tells them apart too, but has ever new values, while a key's recur.
   */
  List<Integer> separatingColumns(List<Integer> eligible) {
    long perCell = cells.stream().mapToInt(List::size).max().orElse(0);
    // Twice as many as show at once, since series start and end; and each three times on average.
    long maxSeries = Math.min(2 * perCell * seriesCount(List.of()), rows.size() / 3);
    List<Integer> candidates =
        eligible.stream()
            .filter(c -> rows.stream().noneMatch(row -> Double.isNaN(row.values[c])))
            .filter(c -> seriesCount(List.of(c)) > seriesCount(List.of()))
            .filter(c -> seriesCount(List.of(c)) <= maxSeries)
            .limit(MAX_CANDIDATES)
            .toList();
    List<List<Integer>> choices = new ArrayList<>();
    for (int first : candidates) {
      choices.add(List.of(first));
      candidates.stream().filter(c -> c > first).forEach(c -> choices.add(List.of(first, c)));
    }
    choices.sort(Comparator.comparingInt(List::size));
    return choices.stream()
        .filter(keys -> seriesCount(keys) <= maxSeries && 100L * count(cells(keys)) <= count)
        .findFirst()
        .orElse(List.of());
  }

  private long seriesCount(List<Integer> keys) {
    return rows.stream().mapToLong(row -> series(row, keys)).distinct().count();
  }
}
