package io.horpca.spark;

import io.horpca.linalg.Hashing;
import io.horpca.stats.TrimmedMoments;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What one pass over a tensor tells: how much is observed, which slices are empty, and a sample of
 * the values. Nothing in it depends on the grid. A cell is observed if it is finite.
 */
public final class TensorStats implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The sample takes about this many observed cells, or all of a smaller tensor. */
  private static final int SAMPLE_CELLS = 1 << 15;

  /** A sample with fewer values than this is drawn again, more densely. */
  private static final int MIN_SAMPLE = 1 << 11;

  /** What a block's statistics take beside a bit for each slice, when there are many blocks. */
  private static final int BLOCK_OVERHEAD_BYTES = 1 << 12;

  private final Shape shape;
  private final BitSet[] nonEmptySlices;
  private long observed;
  private long infinite;
  private double maxAbsolute;
  private boolean hasNegative;
  private double[] sample = {};

  private TensorStats(Shape shape) {
    this.shape = shape;
    nonEmptySlices = new BitSet[shape.order()];
    Arrays.setAll(nonEmptySlices, mode -> new BitSet());
  }

  /** Computes them in one pass, or two if almost all cells are missing. */
  public static TensorStats of(BlockTensor tensor) {
    TensorStats stats = compute(tensor, Math.max(1, tensor.shape().cells() / SAMPLE_CELLS));
    boolean tooSmall = stats.sample.length < Math.min(MIN_SAMPLE, stats.observed);
    return tooSmall ? compute(tensor, Math.max(1, stats.observed / SAMPLE_CELLS)) : stats;
  }

  /** Computes them for a tensor that is one block in memory. */
  public static TensorStats of(Shape shape, DenseBuffer cells) {
    long stride = Math.max(1, shape.cells() / SAMPLE_CELLS);
    return count(shape, new Block(Box.of(shape), cells), stride).sorted();
  }

  private static TensorStats compute(BlockTensor tensor, long stride) {
    Shape shape = tensor.shape();
    long bytes = Arrays.stream(shape.sizes()).sum() / Byte.SIZE + BLOCK_OVERHEAD_BYTES;
    return tensor
        .aggregate(block -> count(shape, block, stride), TensorStats::merge, bytes)
        .sorted();
  }

  private TensorStats sorted() {
    Arrays.sort(sample);
    return this;
  }

  private static TensorStats count(Shape shape, Block block, long stride) {
    TensorStats stats = new TensorStats(shape);
    Box box = block.box();
    int last = box.order() - 1;
    int length = box.extent(last);
    int[] emptyColumns = IntStream.range(0, length).toArray();
    int empty = length;
    for (int offset = 0, cells = box.cells(); offset < cells; offset += length) {
      if (stats.countRow(block.cells(), offset, length)) {
        long[] coordinates = box.coordinates(offset);
        for (int mode = 0; mode < last; mode++) {
          stats.nonEmptySlices[mode].set((int) coordinates[mode]);
        }
        empty = keepMissing(block.cells(), offset, emptyColumns, empty);
      }
    }
    int first = (int) box.start(last);
    stats.nonEmptySlices[last].set(first, first + length);
    Arrays.stream(emptyColumns, 0, empty).forEach(i -> stats.nonEmptySlices[last].clear(first + i));
    stats.sample = sample(shape, block, stride);
    return stats;
  }

  /**
   * Counts a row, and tells whether it has a reading. It works on the bits, since a branch on
   * missing cells would often be mispredicted, and the JIT compares NaN by such a branch.
   */
  private boolean countRow(DenseBuffer cells, int offset, int length) {
    long infinity = Double.doubleToRawLongBits(Double.POSITIVE_INFINITY);
    long max = Double.doubleToRawLongBits(maxAbsolute);
    long signs = 0;
    long finite = 0;
    for (int i = offset; i < offset + length; i++) {
      long bits = Double.doubleToRawLongBits(cells.get(i));
      long magnitude = bits & Long.MAX_VALUE;
      long finiteMask = (magnitude - infinity) >> 63;
      long kept = magnitude & finiteMask;
      finite -= finiteMask;
      signs |= bits & -kept; // The sign bit of -kept is set unless it is 0.
      if (kept > max) {
        max = kept;
      }
      if (magnitude == infinity) {
        infinite++;
      }
    }
    maxAbsolute = Double.longBitsToDouble(max);
    hasNegative |= signs < 0;
    observed += finite;
    return finite > 0;
  }

  /** Keeps those of some columns that a row lacks, and returns how many they are. */
  private static int keepMissing(DenseBuffer cells, int offset, int[] columns, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      columns[kept] = columns[i];
      kept += Double.isFinite(cells.get(offset + columns[i])) ? 0 : 1;
    }
    return kept;
  }

  /** Draws one cell, at a hashed offset, from each stratum of {@code stride} consecutive cells. */
  private static double[] sample(Shape shape, Block block, long stride) {
    DoubleStream.Builder drawn = DoubleStream.builder();
    block
        .box()
        .forEachRun(
            shape,
            (offset, first, length) -> {
              for (long stratum = first / stride; stratum * stride < first + length; stratum++) {
                long at = stratum * stride + Math.floorMod(Hashing.mix(0, stratum), stride) - first;
                if (at >= 0 && at < length) {
                  drawn.add(block.cells().get(offset + (int) at));
                }
              }
            });
    return drawn.build().filter(Double::isFinite).toArray();
  }

  private TensorStats merge(TensorStats other) {
    observed += other.observed;
    infinite += other.infinite;
    maxAbsolute = Math.max(maxAbsolute, other.maxAbsolute);
    hasNegative |= other.hasNegative;
    for (int mode = 0; mode < nonEmptySlices.length; mode++) {
      nonEmptySlices[mode].or(other.nonEmptySlices[mode]);
    }
    sample = DoubleStream.concat(Arrays.stream(sample), Arrays.stream(other.sample)).toArray();
    return this;
  }

  /** Returns the tensor's shape. */
  public Shape shape() {
    return shape;
  }

  /** Returns the number of finite cells. */
  public long observed() {
    return observed;
  }

  /** Returns the fraction of cells that are finite. */
  public double observedFraction() {
    return (double) observed / (double) shape.cells();
  }

  /** Returns the number of infinite cells, which count as missing. */
  public long infinite() {
    return infinite;
  }

  /** Tells whether an observed cell is below 0. */
  public boolean hasNegative() {
    return hasNegative;
  }

  /** Returns the slices of a mode that have no observed cell. */
  public BitSet emptySlices(int mode) {
    BitSet empty = (BitSet) nonEmptySlices[mode].clone();
    empty.flip(0, (int) shape.size(mode));
    return empty;
  }

  /** Returns a sorted copy of a stratified sample of the observed values. */
  public double[] sample() {
    return sample.clone();
  }

  /** Returns an estimate of a quantile of the observed values; 0 if there are none. */
  public double quantile(double probability) {
    return sample.length == 0 ? 0 : sample[(int) Math.round(probability * (sample.length - 1))];
  }

  /** Returns the moments of the observed values, with error codes left out. */
  public TrimmedMoments moments() {
    return TrimmedMoments.of(sample, maxAbsolute);
  }
}
