package io.horpca.model.foldin;

import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import scala.Tuple2;

/**
 * A stratified sample of positions, the same in every slice of a mode. A large slice is divided
 * into strata of equal length in row-major order, and one cell is drawn from each. A small slice is
 * taken whole.
 */
final class SliceSample implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Shape slice;
  private final int mode;
  private final long stratumLength;

  /** Samples at most {@code maxPositions} positions from the slices of a mode. */
  SliceSample(Shape tensor, int mode, long maxPositions) {
    long[] sizes = tensor.sizes();
    sizes[mode] = 1;
    this.slice = Shape.of(sizes);
    this.mode = mode;
    this.stratumLength = (slice.cells() + maxPositions - 1) / maxPositions;
  }

  /** Returns the number of positions. */
  int size() {
    return (int) (slice.cells() / stratumLength);
  }

  /** Returns the coordinates of a position, with 0 for the mode. */
  long[] coordinates(int position) {
    return slice.coordinates(index(position));
  }

  private long index(int position) {
    return position * stratumLength + Math.floorMod(Hashing.mix(0, position), stratumLength);
  }

  /** Returns the sampled values of each slice. Only those values are shuffled. */
  PerBlock<double[]> gather(BlockTensor tensor, int partitions) {
    return tensor
        .engine()
        .numbers((int) tensor.shape().size(mode), partitions)
        .receive(
            tensor.perBlock().records().flatMap(this::pieces), (number, pieces) -> joined(pieces));
  }

  /** Returns the positions and values that a block holds of each slice that it intersects. */
  private List<Tuple2<Integer, Tuple2<int[], double[]>>> pieces(Block block) {
    Box box = block.box();
    int[] positions = positionsIn(box);
    int[] offsets = new int[positions.length];
    for (int i = 0; i < positions.length; i++) {
      long[] cell = coordinates(positions[i]);
      cell[mode] = box.start(mode);
      offsets[i] = box.offsetOf(cell);
    }
    int inner = box.product(mode + 1, box.order());
    return IntStream.range(0, box.extent(mode))
        .mapToObj(
            local -> {
              double[] values = new double[positions.length];
              Arrays.setAll(values, i -> block.cells().get(offsets[i] + local * inner));
              return new Tuple2<>((int) box.start(mode) + local, new Tuple2<>(positions, values));
            })
        .toList();
  }

  private int[] positionsIn(Box box) {
    long[] origin = box.origin();
    int[] extents = box.extents();
    origin[mode] = 0;
    extents[mode] = 1;
    int size = size();
    IntStream.Builder positions = IntStream.builder();
    new Box(origin, extents)
        .forEachRun(
            slice,
            (offset, first, length) -> {
              long end = first + length;
              for (int at = (int) (first / stratumLength);
                  at < size && at * stratumLength < end;
                  at++) {
                if (index(at) >= first && index(at) < end) {
                  positions.add(at);
                }
              }
            });
    return positions.build().toArray();
  }

  private double[] joined(Iterable<Tuple2<int[], double[]>> pieces) {
    double[] values = new double[size()];
    for (Tuple2<int[], double[]> piece : pieces) {
      for (int i = 0; i < piece._1().length; i++) {
        values[piece._1()[i]] = piece._2()[i];
      }
    }
    return values;
  }
}
