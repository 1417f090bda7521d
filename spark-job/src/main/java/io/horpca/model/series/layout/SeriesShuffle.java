package io.horpca.model.series.layout;

import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import scala.Tuple2;

/**
 * Moves cells between a tensor's blocks and its neighbourhoods. Each way is one shuffle, of the
 * cells that are not NaN. Neighbourhoods are numbered as blocks are.
 */
public final class SeriesShuffle implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Small neighbourhoods share a task up to about this many cells. */
  private static final int CELLS_PER_TASK = 1 << 20;

  private final SeriesAxes axes;
  private final Engine.Shared<int[][]> members;

  /** By series: its neighbourhood or -1, and its row there. */
  private final Engine.Shared<int[][]> places;

  private final int partitions;

  /** Takes each neighbourhood's series, of which there must be at least one. */
  public SeriesShuffle(Engine engine, SeriesAxes axes, List<int[]> neighbourhoods) {
    this.axes = axes;
    int[][] bySeries = new int[2][(int) axes.series()];
    Arrays.fill(bySeries[0], -1);
    for (int neighbourhood = 0; neighbourhood < neighbourhoods.size(); neighbourhood++) {
      int[] own = neighbourhoods.get(neighbourhood);
      for (int row = 0; row < own.length; row++) {
        bySeries[0][own[row]] = neighbourhood;
        bySeries[1][own[row]] = row;
      }
    }
    members = engine.share(neighbourhoods.toArray(int[][]::new));
    places = engine.share(bySeries);
    partitions =
        (int)
            Math.min(
                neighbourhoods.size(),
                Math.max(engine.parallelism(), axes.shape().cells() / CELLS_PER_TASK));
  }

  /** The finite cells of some rows of a neighbourhood at some times, row by row. */
  private static final class Chunk implements Serializable {
    private static final long serialVersionUID = 1L;

    private final int[] rows;
    private final int[] times;
    private final long[] present;
    private final DenseBuffer values;

    Chunk(int[] rows, int[] origins, SeriesAxes.Indices times, DenseBuffer cells) {
      this.rows = rows;
      this.times = times.numbers();
      BitSet finite = new BitSet();
      double[] kept = new double[rows.length * this.times.length];
      int count = 0;
      for (int i = 0, cell = 0; i < rows.length; i++) {
        for (int offset : times.offsets()) {
          kept[count] = cells.get(origins[i] + offset);
          if (Double.isFinite(kept[count])) {
            finite.set(cell);
            count++;
          }
          cell++;
        }
      }
      present = finite.toLongArray();
      values = DenseBuffer.of(Arrays.copyOf(kept, count));
    }

    void copyTo(double[][] series) {
      BitSet finite = BitSet.valueOf(present);
      for (int i = 0, cell = finite.nextSetBit(0); cell >= 0; cell = finite.nextSetBit(cell + 1)) {
        series[rows[cell / times.length]][times[cell % times.length]] = values.get(i++);
      }
    }
  }

  /** Returns a neighbourhood's series. */
  public int[] members(int neighbourhood) {
    return members.value()[neighbourhood];
  }

  /**
   * Returns each neighbourhood's values by series and time, with NaN for all that is not finite.
   */
  public PerBlock<double[][]> scatter(BlockTensor tensor) {
    return tensor
        .engine()
        .numbers(members.value().length, partitions)
        .receive(
            tensor.perBlock().send((number, block) -> chunks(block)),
            (neighbourhood, chunks) -> {
              double[][] series = new double[members(neighbourhood).length][(int) axes.times()];
              Arrays.stream(series).forEach(row -> Arrays.fill(row, Double.NaN));
              chunks.forEach(chunk -> chunk.copyTo(series));
              return series;
            });
  }

  private List<Tuple2<Integer, Chunk>> chunks(Block block) {
    SeriesAxes.Indices series = axes.seriesIn(block.box());
    SeriesAxes.Indices times = axes.timesIn(block.box());
    int[][] bySeries = places.value();
    List<Tuple2<Integer, Chunk>> chunks = new ArrayList<>();
    IntStream.range(0, series.numbers().length)
        .filter(i -> bySeries[0][series.numbers()[i]] >= 0)
        .boxed()
        .collect(Collectors.groupingBy(i -> bySeries[0][series.numbers()[i]]))
        .forEach(
            (neighbourhood, own) -> {
              int[] rows = own.stream().mapToInt(i -> bySeries[1][series.numbers()[i]]).toArray();
              int[] origins = own.stream().mapToInt(i -> series.offsets()[i]).toArray();
              chunks.add(
                  new Tuple2<>(neighbourhood, new Chunk(rows, origins, times, block.cells())));
            });
    return chunks;
  }

  /** Returns the neighbourhoods' patches as patches of a tensor's blocks, aligned with those. */
  public PerBlock<Patch[]> gather(PerBlock<Patch> patches, BlockTensor like) {
    Grid grid = like.grid();
    return like.engine()
        .numbers(grid.blocks(), like.perBlock().partitions())
        .receive(
            patches.send((neighbourhood, patch) -> split(members(neighbourhood), patch, grid)),
            (block, arrived) -> arrived.toArray(Patch[]::new));
  }

  private List<Tuple2<Integer, Patch>> split(int[] series, Patch patch, Grid grid) {
    int times = (int) axes.times();
    int period = axes.period();
    Map<Integer, Patch.Builder> byBlock = new TreeMap<>();
    Map<Integer, Box> boxes = new HashMap<>();
    long[][] origins = Arrays.stream(series).mapToObj(axes::coordinates).toArray(long[][]::new);
    for (int cell = 0; cell < patch.size(); cell++) {
      long[] coordinates = origins[patch.offset(cell) / times];
      int time = patch.offset(cell) % times;
      coordinates[axes.timeline().lastMode()] = time % period;
      coordinates[axes.timeline().firstMode()] = time / period;
      int block = grid.blockOf(coordinates);
      int offset = boxes.computeIfAbsent(block, grid::box).offsetOf(coordinates);
      byBlock.computeIfAbsent(block, key -> patch.emptyLike()).add(offset, patch, cell);
    }
    return byBlock.entrySet().stream()
        .map(each -> new Tuple2<>(each.getKey(), each.getValue().build()))
        .toList();
  }
}
