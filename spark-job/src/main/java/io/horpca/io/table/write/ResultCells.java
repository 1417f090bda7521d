package io.horpca.io.table.write;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.Coverage;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.RowBatch;
import io.horpca.spark.PerBlock;
import io.horpca.spark.Records;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.FaultKind;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Unpivots a result into one record per cell, on the executors. Cells that only pad a period, and
 * those that never existed, are skipped.
 */
final class ResultCells {
  private ResultCells() {}

  /** A cell of the result, in the user's units. Missing values are NaN. */
  static final class Cell {
    final long[] coordinates;
    double observed = Double.NaN;
    double lowRank = Double.NaN;
    double repaired = Double.NaN;
    String status = "unsupported";
    double lower = Double.NaN;
    double upper = Double.NaN;
    @Nullable String fault;

    private Cell(long[] coordinates) {
      this.coordinates = coordinates;
    }

    /**
     * Writes the order and the coordinates, the five numbers, the status, and the fault or nothing.
     */
    void writeTo(DataOutputStream out) throws IOException {
      out.writeByte(coordinates.length);
      for (long coordinate : coordinates) {
        out.writeLong(coordinate);
      }
      for (double value : new double[] {observed, lowRank, repaired, lower, upper}) {
        out.writeDouble(value);
      }
      out.writeUTF(status);
      out.writeUTF(Objects.requireNonNullElse(fault, ""));
    }

    static Cell readFrom(DataInputStream in) throws IOException {
      Cell cell = new Cell(new long[in.readByte()]);
      for (int mode = 0; mode < cell.coordinates.length; mode++) {
        cell.coordinates[mode] = in.readLong();
      }
      cell.observed = in.readDouble();
      cell.lowRank = in.readDouble();
      cell.repaired = in.readDouble();
      cell.lower = in.readDouble();
      cell.upper = in.readDouble();
      cell.status = in.readUTF();
      String fault = in.readUTF();
      cell.fault = fault.isEmpty() ? null : fault;
      return cell;
    }
  }

  /** Returns the cells of each block, in the block's order. Shuffles nothing. */
  static Records<Cell> of(OutputTensors result) {
    return of(align(result).records(), result);
  }

  /** Returns the cells as records of an RDD, even if the result is in the driver's memory. */
  static Records<Cell> distributed(OutputTensors result) {
    return of(Records.of(align(result).rdd().values()), result);
  }

  private static Records<Cell> of(Records<AlignedBlocks> all, OutputTensors result) {
    List<BitSet> empty = new ArrayList<>(result.emptySlices());
    boolean keepsOutliers = result.keepsOutliers();
    return all.flatMapLazily(blocks -> cells(blocks, empty, keepsOutliers));
  }

  /** Joins the blocks of all tensors that a cell is made from. */
  static PerBlock<AlignedBlocks> align(OutputTensors result) {
    return result.join(
        result.input().grid(),
        TensorKey.LOW_RANK,
        TensorKey.SPARSE,
        TensorKey.ESTIMATE,
        TensorKey.LOWER,
        TensorKey.UPPER,
        TensorKey.FAULT,
        TensorKey.COVERAGE);
  }

  /**
   * Returns the readings of a table that has no model, as they are.
   *
   * @param layout with all the table's labels and reading columns, and a slot for every time
   */
  static Records<Cell> ofReadings(CachedTable table, TableLayout layout) {
    return table.batches().flatMapLazily(batch -> readings(batch, layout));
  }

  private static Iterator<Cell> readings(RowBatch batch, TableLayout layout) {
    List<Map<String, Integer>> slices =
        layout.keys().stream().map(TableLayout.Key::dictionary).toList();
    List<Cell> cells = new ArrayList<>();
    for (int row = 0; row < batch.rows(); row++) {
      long[] coordinates = new long[layout.firstTimeMode() + 1];
      for (int key = 0; key < slices.size(); key++) {
        coordinates[key] =
            Objects.requireNonNull(
                slices.get(key).get(batch.dictionaries[key][batch.codes[key][row]]));
      }
      for (int variable = 0; variable < batch.values.length; variable++) {
        if (!Double.isNaN(batch.values[variable][row])) {
          Cell cell = new Cell(coordinates.clone());
          cell.coordinates[slices.size()] = variable;
          cell.coordinates[layout.firstTimeMode()] = batch.times[row];
          cell.observed = batch.values[variable][row];
          cell.repaired = cell.observed;
          cell.status = "ok";
          cells.add(cell);
        }
      }
    }
    return cells.iterator();
  }

  /** Returns the cell at any coordinates, or null if they lie outside the block. */
  static Function<long[], @Nullable Cell> within(
      AlignedBlocks blocks, List<BitSet> empty, boolean keepsOutliers) {
    Box box = blocks.input().box();
    IntFunction<Cell> cells = byOffset(blocks, empty, keepsOutliers);
    return at ->
        IntStream.range(0, at.length)
                .allMatch(mode -> box.start(mode) <= at[mode] && at[mode] < box.end(mode))
            ? cells.apply(box.offsetOf(at))
            : null;
  }

  private static Iterator<Cell> cells(
      AlignedBlocks blocks, List<BitSet> empty, boolean keepsOutliers) {
    Block coverage = blocks.find(TensorKey.COVERAGE);
    return IntStream.range(0, blocks.input().box().cells())
        .filter(offset -> Coverage.at(coverage, offset).exists())
        .mapToObj(byOffset(blocks, empty, keepsOutliers))
        .iterator();
  }

  private static IntFunction<Cell> byOffset(
      AlignedBlocks blocks, List<BitSet> empty, boolean keepsOutliers) {
    Block input = blocks.input();
    Block lowRank = blocks.get(TensorKey.LOW_RANK);
    Block sparse = blocks.get(TensorKey.SPARSE);
    Block estimate = Objects.requireNonNullElse(blocks.find(TensorKey.ESTIMATE), lowRank);
    Block lower = blocks.find(TensorKey.LOWER);
    Block upper = blocks.find(TensorKey.UPPER);
    Block faults = blocks.find(TensorKey.FAULT);
    Block coverage = blocks.find(TensorKey.COVERAGE);
    return offset -> {
      Cell cell = new Cell(input.box().coordinates(offset));
      boolean estimated = true;
      if (Double.isFinite(input.cells().get(offset))) {
        boolean outlier = sparse.cells().get(offset) != 0;
        cell.observed = input.cells().get(offset);
        cell.status = outlier ? "outlier" : "ok";
        cell.fault =
            outlier
                ? FaultKind.ofCode(faults == null ? 0 : faults.cells().get(offset)).label()
                : null;
        estimated = outlier && !keepsOutliers;
      } else if (Coverage.at(coverage, offset).isFilled()
          && !inEmptySlice(cell.coordinates, empty)
          && !Double.isNaN(estimate.cells().get(offset))) {
        cell.status = "filled";
      } else {
        return cell;
      }
      cell.lowRank = lowRank.cells().get(offset);
      cell.repaired = estimated ? estimate.cells().get(offset) : cell.observed;
      if (estimated && lower != null && upper != null) {
        cell.lower = lower.cells().get(offset);
        cell.upper = upper.cells().get(offset);
      }
      return cell;
    };
  }

  private static boolean inEmptySlice(long[] coordinates, List<BitSet> empty) {
    return IntStream.range(0, empty.size())
        .anyMatch(mode -> empty.get(mode).get((int) coordinates[mode]));
  }
}
