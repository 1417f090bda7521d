package io.horpca.solver.block;

import io.horpca.linalg.Blas;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.MatrixView;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** A block that holds whole rows A of an unfolding, and multiplies them a batch at a time. */
public final class Slab {
  private static final int BATCH_CELLS = 1 << 15;
  private static final int MIN_BATCH_ROWS = 128;

  private final DenseBuffer cells;
  private final Fibres fibres;
  private final boolean transposed;
  private final int columns;
  private final int batchRows;

  /** Views a block that spans the columns of an unfolding, or of its product with a matrix. */
  public Slab(Unfolding unfolding, Block block) {
    cells = block.cells();
    fibres = Fibres.of(block.box(), unfolding.mode());
    transposed = unfolding.transposed();
    columns = transposed ? unfolding.columns() : fibres.slices();
    batchRows = Math.min(rows(), Math.max(MIN_BATCH_ROWS, BATCH_CELLS / columns));
  }

  /** Returns A'A, in the upper triangle. */
  public Matrix gram() {
    Matrix gram = Matrix.zeros(columns, columns);
    forEachBatch((window, batch) -> Blas.addGram(batch, gram));
    return gram;
  }

  /** Returns A'A * basis. */
  public Matrix gramTimes(Matrix basis) {
    Matrix sum = Matrix.zeros(columns, basis.columns());
    double[] buffer = new double[batchRows * basis.columns()];
    forEachBatch(
        (window, batch) -> {
          MatrixView sketch = MatrixView.columnMajor(buffer, 0, batch.rows(), basis.columns());
          Blas.multiply(batch, basis.view(), sketch);
          Blas.multiplyAdd(batch.transpose(), sketch, sum.view());
        });
    return sum;
  }

  /** Returns the rows of A. */
  public List<double[]> toRows() {
    List<double[]> rows = new ArrayList<>();
    forEachBatch((window, batch) -> addRows(batch, rows));
    return rows;
  }

  /** Returns the rows of A * basis. */
  public List<double[]> toRows(Matrix basis) {
    List<double[]> rows = new ArrayList<>();
    double[] buffer = new double[batchRows * basis.columns()];
    forEachBatch(
        (window, batch) -> {
          MatrixView narrow = MatrixView.rowMajor(buffer, 0, batch.rows(), basis.columns());
          Blas.multiply(batch, basis.view(), narrow);
          addRows(narrow, rows);
        });
    return rows;
  }

  /**
   * Returns, folded, A times one matrix or two. That changes the extent of the mode to the last
   * one's columns, so a transposed unfolding takes only a square product.
   */
  public DenseBuffer times(Matrix... factors) {
    Matrix last = factors[factors.length - 1];
    Fibres folded =
        transposed ? fibres : new Fibres(fibres.outer(), last.columns(), fibres.inner());
    DenseBuffer result = DenseBuffer.zeros(cells.precision(), rows() * last.columns());
    double[] intermediate = new double[factors.length == 1 ? 0 : batchRows * last.rows()];
    double[] product = new double[batchRows * last.columns()];
    forEachBatch(
        (window, batch) -> {
          MatrixView left = batch;
          if (factors.length > 1) {
            left = MatrixView.columnMajor(intermediate, 0, batch.rows(), last.rows());
            Blas.multiply(batch, factors[0].view(), left);
          }
          Fibres.Window target =
              transposed
                  ? window
                  : new Fibres.Window(
                      folded, window.firstFibre(), window.fibres(), 0, last.columns());
          Blas.multiply(left, last.view(), view(target, product));
          target.scatter(product, result);
        });
    return result;
  }

  private static void addRows(MatrixView batch, List<double[]> rows) {
    for (int row = 0; row < batch.rows(); row++) {
      rows.add(batch.row(row));
    }
  }

  private void forEachBatch(BiConsumer<Fibres.Window, MatrixView> action) {
    double[] buffer = new double[batchRows * columns];
    for (int first = 0; first < rows(); first += batchRows) {
      int count = Math.min(batchRows, rows() - first);
      Fibres.Window window =
          transposed
              ? new Fibres.Window(fibres, 0, columns, first, count)
              : new Fibres.Window(fibres, first, count, 0, columns);
      window.gather(cells, buffer);
      action.accept(window, view(window, buffer));
    }
  }

  private MatrixView view(Fibres.Window window, double[] buffer) {
    return transposed ? window.view(buffer).transpose() : window.view(buffer);
  }

  private int rows() {
    return cells.length() / columns;
  }
}
