package io.horpca.solver.block;

import io.horpca.linalg.VectorOps;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The cells that a scheme's element-wise step works on at one time: few enough that all its arrays
 * stay in the fastest cache, so that many short {@link VectorOps} cost no more than one long one.
 * Only the first {@link #length} values of each array count. The cells need not be adjacent.
 */
public final class CellBatch {
  static final int CAPACITY = 3584;

  private final Shape shape;
  private final Block block;
  private final boolean fullyObserved;
  private final double[] data;
  private final double[] observed;
  private final double[][] state;
  private final double[][] proxResults;
  private final double[][] operands;
  private final List<double[]> scratch = new ArrayList<>();
  private final List<double[]> sums = new ArrayList<>();
  private final List<double[]> outputs = new ArrayList<>();
  private final Map<Slots.Counters, double[]> counters = new HashMap<>();
  private final int[][] coordinates;
  private Box tile;
  private int from;
  private int length;

  /** A bit for each mode whose coordinates have been computed for this batch. */
  private long modesWithCoordinates;

  CellBatch(Shape shape, Block block, boolean fullyObserved, Slots slots, int terms) {
    this.shape = shape;
    this.block = block;
    this.fullyObserved = fullyObserved;
    tile = block.box();
    // On a tiny tensor, clearing arrays of the full capacity would take longer than the pass.
    int capacity = Math.min(CAPACITY, tile.cells());
    data = new double[capacity];
    observed = new double[capacity];
    state = new double[slots.stateArrays()][capacity];
    proxResults = new double[terms][capacity];
    operands = new double[terms][capacity];
    coordinates = new int[shape.order()][capacity];
    Arrays.fill(observed, 1);
  }

  void moveTo(Tile next, int first, int count) {
    tile = next.box();
    from = first;
    length = count;
    modesWithCoordinates = 0;
    next.read(block.cells(), first, count, data);
    if (!fullyObserved) {
      VectorOps.splitFinite(data, observed, count);
    }
  }

  /** Returns the number of cells. */
  public int length() {
    return length;
  }

  /** Returns the data B, with 0 where it is missing. Changes last only for this batch. */
  public double[] data() {
    return data;
  }

  /** Returns 1 where the data is observed and 0 where it is missing. Read-only. */
  public double[] observed() {
    return observed;
  }

  /** Sets values to 0 where the data is missing. */
  public void zeroMissing(double[] values) {
    if (!fullyObserved) {
      VectorOps.multiply(values, observed, length);
    }
  }

  /** Returns an array of state. */
  public double[] state(Slots.State slot) {
    return state[slot.index()];
  }

  /** Returns several arrays of state. */
  public double[][] state(Slots.StateGroup slots) {
    return Arrays.copyOfRange(state, slots.first(), slots.first() + slots.count());
  }

  double[][] allState() {
    return state;
  }

  /** Returns the result X_i of each term's proximal map. Changes last only for this batch. */
  public double[][] proxResults() {
    return proxResults;
  }

  /** Returns the arrays that take the argument of each term's next proximal map. */
  public double[][] operands() {
    return operands;
  }

  /** Returns a work array. */
  public double[] scratch(Slots.Scratch slot) {
    return allocated(scratch, slot.index());
  }

  /** Returns the array to add to, cell by cell, for a sum. */
  public double[] sum(Slots.Sum slot) {
    return allocated(sums, slot.index());
  }

  /** Returns some counters to add to. */
  public double[] counters(Slots.Counters slot) {
    return counters.computeIfAbsent(slot, key -> new double[key.length()]);
  }

  /** Returns the array that takes an output. */
  public double[] output(OutputSlot slot) {
    return allocated(outputs, slot.index());
  }

  /**
   * Writes the sparse output: the data minus the low-rank output at the observed cells whose error
   * is not 0, and 0 elsewhere. The errors may be held in the sparse output's own array.
   */
  public void writeSparse(double[] errors) {
    double[] sparse = output(OutputSlot.SPARSE);
    System.arraycopy(errors, 0, sparse, 0, length);
    zeroMissing(sparse);
    VectorOps.differenceWhere(sparse, data, output(OutputSlot.LOW_RANK), sparse, length);
  }

  /** Returns each cell's coordinate along a mode of the whole tensor. Read-only. */
  public int[] coordinates(int mode) {
    int[] values = coordinates[mode];
    if ((modesWithCoordinates & 1L << mode) == 0) {
      modesWithCoordinates |= 1L << mode;
      int first = (int) (block.box().start(mode) + tile.start(mode));
      int extent = tile.extent(mode);
      int repeats = tile.product(mode + 1, tile.order());
      int local = from / repeats % extent;
      for (int i = 0, left = repeats - from % repeats; i < length; i++) {
        values[i] = first + local;
        if (--left == 0) {
          left = repeats;
          local = local + 1 == extent ? 0 : local + 1;
        }
      }
    }
    return values;
  }

  /** Returns a cursor before the first row. Work done once a row costs next to nothing a cell. */
  public Rows rows() {
    return new Rows();
  }

  /** Steps through the batch's runs of cells along the last mode, in ascending order. */
  public final class Rows {
    private final int[] local = new int[shape.order()];
    private int offset;
    private int run;

    private Rows() {
      for (int mode = local.length - 1, rest = from; mode >= 0; mode--) {
        local[mode] = rest % tile.extent(mode);
        rest /= tile.extent(mode);
      }
    }

    /** Moves to the next row, and tells whether there is one. */
    public boolean next() {
      int last = local.length - 1;
      offset += run;
      local[last] += run;
      for (int mode = last; mode > 0 && local[mode] == tile.extent(mode); mode--) {
        local[mode] = 0;
        local[mode - 1]++;
      }
      run = Math.min(length - offset, tile.extent(last) - local[last]);
      return run > 0;
    }

    /** Returns the offset in the batch of the row's first cell. */
    public int offset() {
      return offset;
    }

    /** Returns the number of the row's cells. */
    public int length() {
      return run;
    }

    /** Returns the first cell's coordinate along a mode of the whole tensor. */
    public int coordinate(int mode) {
      return (int) (block.box().start(mode) + tile.start(mode)) + local[mode];
    }

    /** Returns the first cell's row-major index in the whole tensor. */
    public long index() {
      long index = 0;
      for (int mode = 0; mode < local.length; mode++) {
        index = index * shape.size(mode) + coordinate(mode);
      }
      return index;
    }
  }

  /** Returns the totals over all batches so far. */
  ScalarSums totals() {
    int end = counters.keySet().stream().mapToInt(c -> c.offset() + c.length()).max().orElse(0);
    double[] allCounters = new double[end];
    counters.forEach(
        (slot, values) -> System.arraycopy(values, 0, allCounters, slot.offset(), slot.length()));
    double[] totals = new double[sums.size()];
    Arrays.setAll(totals, slot -> VectorOps.total(sums.get(slot), data.length));
    return new ScalarSums(totals, allCounters);
  }

  private double[] allocated(List<double[]> arrays, int index) {
    while (arrays.size() <= index) {
      arrays.add(new double[data.length]);
    }
    return arrays.get(index);
  }
}
