package io.horpca.model.factored;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Hashing;
import io.horpca.linalg.Matrix;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import scala.Tuple2;

/**
 * A sub-tensor of some slices of each mode, and for each mode some whole fibres through it. Every
 * slice of the tensor therefore has cells in the sample. It depends on the seed, and not on the
 * grid. Drawing it takes one pass, and the driver holds it.
 */
final class CrossSample {
  /** So many observed cells in a slice give a row of rank 30 to a sixth of the noise. */
  private static final int FIBRES = 1280;

  /** Fewer could not fit even a low rank robustly. */
  private static final int MIN_FIBRES = 128;

  /** Gaps enlarge the sample by at most this factor. */
  private static final double MAX_GROWTH = 4;

  /** Empty fibres that hold less of the tensor than this are within the sample's own noise. */
  private static final double MIN_EMPTY_FIBRES = 0.02;

  private final Shape whole;

  /** The slices of the fibres of each mode, and last those of the sub-tensor. */
  private final int[][][] selections;

  private final double[] subTensor;
  private final Matrix[] fibres;
  private final HeldOutCells heldOut;

  /** Draws a sub-tensor of about so many cells, or more if there are gaps. */
  CrossSample(BlockTensor data, TensorStats stats, int cells, long seed) {
    whole = data.shape();
    int order = whole.order();
    int[][] nonEmpty = new int[order][];
    Arrays.setAll(nonEmpty, mode -> nonEmpty(stats, mode));
    selections = new int[order + 1][][];
    selections[order] = stratified(nonEmpty, cells * growth(stats), Hashing.mix(seed, order));
    for (int mode = 0; mode < order; mode++) {
      int[][] across = selections[order].clone();
      across[mode] = new int[1];
      double count = Math.min(FIBRES * growth(stats), maxFibres(whole, mode));
      selections[mode] = stratified(across, count, Hashing.mix(seed, mode));
      selections[mode][mode] = IntStream.range(0, (int) whole.size(mode)).toArray();
    }
    double[][] values = gather(data, selections);
    heldOut = HeldOutCells.draw(stats, emptyFibreMode(values, stats), Hashing.mix(seed, -1));
    for (int part = 0; part <= order; part++) {
      hide(values[part], selections[part]);
    }
    subTensor = values[order];
    fibres = new Matrix[order];
    Arrays.setAll(fibres, mode -> bySlice(values[mode], box(selections[mode]), mode));
  }

  /** Tells whether the driver can hold enough fibres of every mode. */
  static boolean fitsOnDriver(Shape shape) {
    return IntStream.range(0, shape.order()).allMatch(mode -> maxFibres(shape, mode) >= MIN_FIBRES);
  }

  /** Returns by how much the gaps enlarge a sample. */
  static double growth(TensorStats stats) {
    return Math.min(MAX_GROWTH, 1 / stats.observedFraction());
  }

  /** The fibres take a sixteenth of the heap, since testing their residuals makes a few copies. */
  private static double maxFibres(Shape shape, int mode) {
    long bytes = Math.min(1L << 29, Runtime.getRuntime().maxMemory() / 16);
    return (double) bytes / Double.BYTES / shape.order() / (double) shape.size(mode);
  }

  private static int[] nonEmpty(TensorStats stats, int mode) {
    BitSet slices = stats.emptySlices(mode);
    slices.flip(0, (int) stats.shape().size(mode));
    return slices.stream().toArray();
  }

  /** Draws equally many of each mode's candidates, as far as it has them: one from each stratum. */
  private static int[][] stratified(int[][] candidates, double cells, long seed) {
    int[] counts = new int[candidates.length];
    Arrays.fill(counts, 1);
    double product = 1;
    for (boolean grew = true; grew; ) {
      grew = false;
      for (int mode = 0; mode < counts.length; mode++) {
        if (product < cells && counts[mode] < candidates[mode].length) {
          product = product / counts[mode] * ++counts[mode];
          grew = true;
        }
      }
    }
    int[][] slices = new int[counts.length][];
    for (int mode = 0; mode < counts.length; mode++) {
      int[] from = candidates[mode];
      slices[mode] =
          Arrays.stream(HeldOutCells.stratified(from.length, counts[mode], Hashing.mix(seed, mode)))
              .mapToInt(position -> from[(int) position])
              .toArray();
    }
    return slices;
  }

  private static double[][] gather(BlockTensor data, int[][][] selections) {
    Block[] samples = new Block[selections.length];
    for (int part = 0; part < samples.length; part++) {
      Box box = box(selections[part]);
      samples[part] = new Block(box, DenseBuffer.zeros(Precision.DOUBLE, box.cells()));
    }
    for (Tuple2<Integer, Block> piece :
        data.scan().values().flatMap(block -> pieces(block, selections).iterator()).collect()) {
      samples[piece._1()].paste(piece._2());
    }
    return Arrays.stream(samples).map(block -> block.cells().doubles()).toArray(double[][]::new);
  }

  /** Returns a block's part of each selection, as a box in that selection's own coordinates. */
  private static List<Tuple2<Integer, Block>> pieces(Block block, int[][][] selections) {
    Box box = block.box();
    List<Tuple2<Integer, Block>> pieces = new ArrayList<>();
    for (int part = 0; part < selections.length; part++) {
      long[] origin = new long[box.order()];
      int[] extents = new int[box.order()];
      int[] offsets = {0};
      for (int mode = 0; mode < box.order(); mode++) {
        int[] slices = selections[part][mode];
        int from = countBelow(slices, box.start(mode));
        origin[mode] = from;
        extents[mode] = countBelow(slices, box.end(mode)) - from;
        int[] longer = new int[offsets.length * extents[mode]];
        for (int i = 0, at = 0; i < offsets.length; i++) {
          int base = offsets[i] * box.extent(mode) - (int) box.start(mode);
          for (int j = 0; j < extents[mode]; j++) {
            longer[at++] = base + slices[from + j];
          }
        }
        offsets = longer;
      }
      if (offsets.length > 0) {
        DenseBuffer values = DenseBuffer.zeros(block.cells().precision(), offsets.length);
        for (int i = 0; i < offsets.length; i++) {
          values.set(i, block.cells().get(offsets[i]));
        }
        pieces.add(new Tuple2<>(part, new Block(new Box(origin, extents), values)));
      }
    }
    return pieces;
  }

  private static int countBelow(int[] ascending, long limit) {
    int found = Arrays.binarySearch(ascending, (int) limit);
    return found < 0 ? ~found : found;
  }

  /** Returns the mode with most empty fibres beyond chance, if gaps come as such fibres. */
  private OptionalInt emptyFibreMode(double[][] values, TensorStats stats) {
    OptionalInt best = OptionalInt.empty();
    double largest = MIN_EMPTY_FIBRES;
    for (int mode = 0; mode < whole.order(); mode++) {
      Box box = box(selections[mode]);
      int inner = box.product(mode + 1, box.order());
      int size = box.extent(mode);
      int empty = 0;
      for (int fibre = 0; fibre < box.cells() / size; fibre++) {
        int first = fibre / inner * size * inner + fibre % inner;
        int slice = 0;
        while (slice < size && !Double.isFinite(values[mode][first + slice * inner])) {
          slice++;
        }
        empty += slice == size ? 1 : 0;
      }
      double excess =
          (double) empty * size / box.cells() - Math.pow(1 - stats.observedFraction(), size);
      if (excess > largest) {
        largest = excess;
        best = OptionalInt.of(mode);
      }
    }
    return best;
  }

  private void hide(double[] values, int[][] slices) {
    for (long cell : heldOut.indices()) {
      long[] coordinates = whole.coordinates(cell);
      int offset = 0;
      for (int mode = 0; mode < slices.length && offset >= 0; mode++) {
        int position = Arrays.binarySearch(slices[mode], (int) coordinates[mode]);
        offset = position < 0 ? -1 : offset * slices[mode].length + position;
      }
      if (offset >= 0) {
        values[offset] = Double.NaN;
      }
    }
  }

  private static Box box(int[][] slices) {
    return new Box(
        new long[slices.length], Arrays.stream(slices).mapToInt(s -> s.length).toArray());
  }

  /** Returns the unfolding with a row for each fibre, and a column for each slice. */
  private static Matrix bySlice(double[] values, Box box, int mode) {
    int inner = box.product(mode + 1, box.order());
    int size = box.extent(mode);
    Matrix unfolded = Matrix.zeros(box.cells() / size, size);
    for (int slab = 0, slabs = box.product(0, mode); slab < slabs; slab++) {
      for (int slice = 0; slice < size; slice++) {
        int to = slice * unfolded.rows() + slab * inner;
        System.arraycopy(values, (slab * size + slice) * inner, unfolded.values(), to, inner);
      }
    }
    return unfolded;
  }

  /** Returns the cells of the whole tensor that no fit may see. They are missing in this sample. */
  HeldOutCells heldOut() {
    return heldOut;
  }

  Shape subTensorShape() {
    return Shape.of(Arrays.stream(selections[whole.order()]).mapToLong(s -> s.length).toArray());
  }

  /** Returns the sub-tensor in row-major order. A cell that is not finite is missing. */
  double[] subTensor() {
    return subTensor;
  }

  /** Returns a mode's fibres, one in each row. A cell that is not finite is missing. */
  Matrix fibres(int mode) {
    return fibres[mode];
  }

  /** Returns a model of the whole tensor at a mode's fibres, laid out as {@link #fibres} are. */
  Matrix fibresOf(TuckerDecomposition model, int mode) {
    return expanded(model.select(selections[mode]), mode);
  }

  /**
   * Returns the design matrix D of a model of the sub-tensor: at a mode's fibres, a slice whose row
   * of the factor is u has the values D u.
   */
  Matrix design(TuckerDecomposition ofSubTensor, int mode) {
    int rank = ofSubTensor.ranks().get(mode);
    int[][] positions = new int[whole.order()][];
    for (int other = 0; other < positions.length; other++) {
      int[] sampled = selections[whole.order()][other];
      positions[other] =
          other == mode
              ? IntStream.range(0, rank).toArray()
              : Arrays.stream(selections[mode][other]).map(i -> countBelow(sampled, i)).toArray();
    }
    return expanded(ofSubTensor.withFactor(mode, Matrix.identity(rank)).select(positions), mode);
  }

  private static Matrix expanded(TuckerDecomposition model, int mode) {
    Box box = Box.of(model.shape());
    return bySlice(model.expand(box), box, mode);
  }
}
