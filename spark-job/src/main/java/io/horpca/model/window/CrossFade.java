package io.horpca.model.window;

import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.SeriesGrid;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Windows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Joins the windows' pieces of one block. Values fade linearly from one window to the next over
 * their overlap. Whether a reading is an outlier is decided by the window whose core holds it.
 *
 * @param median the low-rank value where no window has any reading
 */
record CrossFade(Timeline time, Windows windows, Precision precision, double median)
    implements Serializable {
  /** The sparse tensor follows the channels of a {@link WindowPiece}. */
  static final int SPARSE = WindowPiece.CHANNELS;

  DenseBuffer[] join(Block data, List<WindowPiece> arrived) {
    List<WindowPiece> pieces =
        arrived.stream().sorted(Comparator.comparingInt(piece -> piece.window)).toList();
    Box box = data.box();
    DenseBuffer[] cells = new DenseBuffer[SPARSE + 1];
    for (int channel = 0; channel < WindowPiece.FAULT; channel++) {
      cells[channel] = faded(box, pieces, channel);
    }
    DenseBuffer faults = DenseBuffer.filled(Precision.SINGLE, box.cells(), Double.NaN);
    for (WindowPiece piece : pieces) {
      forEachCell(
          piece,
          box,
          (own, outer, step) -> {
            if (windows.owner(step) == piece.window) {
              faults.set(outer, piece.channels[WindowPiece.FAULT].cells().get(own));
            }
          });
    }
    cells[WindowPiece.FAULT] = faults;
    cells[SPARSE] = DenseBuffer.zeros(precision, box.cells());
    for (int i = 0; i < box.cells(); i++) {
      settle(cells, i, data.cells().get(i));
    }
    SeriesGrid.forEachSeries(
        box, time, (first, stride, length) -> joinFaults(data, faults, first, stride, length));
    return cells;
  }

  private void settle(DenseBuffer[] cells, int i, double reading) {
    if (Double.isNaN(cells[WindowPiece.LOW_RANK].get(i))) {
      cells[WindowPiece.LOW_RANK].set(i, median);
    }
    double lowRank = cells[WindowPiece.LOW_RANK].get(i);
    if (!Double.isNaN(cells[WindowPiece.FAULT].get(i))) {
      // An outlier that happens to equal its low-rank value must still be marked as one.
      cells[SPARSE].set(i, reading == lowRank ? Float.MIN_NORMAL : reading - lowRank);
      return;
    }
    cells[WindowPiece.FAULT].set(i, 0);
    if (Double.isFinite(reading)) {
      cells[WindowPiece.ESTIMATE].set(i, lowRank);
      cells[WindowPiece.LOWER].set(i, Double.NaN);
      cells[WindowPiece.UPPER].set(i, Double.NaN);
    }
  }

  /** Returns the weighted mean of the windows that have a value, and NaN where none has. */
  private DenseBuffer faded(Box box, List<WindowPiece> pieces, int channel) {
    double[] sums = new double[box.cells()];
    double[] weights = new double[box.cells()];
    for (WindowPiece piece : pieces) {
      DenseBuffer values = piece.channels[channel].cells();
      forEachCell(
          piece,
          box,
          (own, outer, step) -> {
            if (!Double.isNaN(values.get(own))) {
              double weight = windows.weight(piece.window, step);
              sums[outer] += weight * values.get(own);
              weights[outer] += weight;
            }
          });
    }
    Arrays.setAll(sums, i -> sums[i] / weights[i]);
    return DenseBuffer.of(sums).in(precision);
  }

  private interface CellVisitor {
    /**
     * Takes a cell's offsets in the piece and in the block, and its slice of the first time mode.
     */
    void visit(int own, int outer, long step);
  }

  private void forEachCell(WindowPiece piece, Box block, CellVisitor visitor) {
    int mode = time.firstMode();
    int stride = block.product(mode + 1, block.order());
    piece
        .box()
        .forEachRun(
            block,
            (at, outer, length) -> {
              for (int i = 0; i < length; i++) {
                int offset = (int) outer + i;
                visitor.visit(
                    at + i, offset, block.start(mode) + offset / stride % block.extent(mode));
              }
            });
  }

  /**
   * Two windows may name one fault differently. A run of faulty readings whose kind changes just at
   * the end of a core takes the kind of its longer side, so that it is one episode.
   */
  private void joinFaults(Block data, DenseBuffer faults, int first, int stride, int length) {
    Box box = data.box();
    int period = length / box.extent(time.firstMode());
    int[] times =
        IntStream.range(0, length)
            .filter(t -> Double.isFinite(data.cells().get(first + t * stride)))
            .toArray();
    IntUnaryOperator kind = i -> (int) faults.get(first + times[i] * stride);
    IntUnaryOperator owner = i -> windows.owner(box.start(time.firstMode()) + times[i] / period);
    for (int i = 1, start = 0; i < times.length; i++) {
      int before = kind.applyAsInt(i - 1);
      int after = kind.applyAsInt(i);
      if (before == after) {
        continue;
      }
      if (before == 0 || after == 0 || owner.applyAsInt(i - 1) == owner.applyAsInt(i)) {
        start = i;
        continue;
      }
      int end = i;
      while (end < times.length && kind.applyAsInt(end) == after) {
        end++;
      }
      int longer = i - start >= end - i ? before : after;
      IntStream.range(start, end).forEach(each -> faults.set(first + times[each] * stride, longer));
    }
  }
}
