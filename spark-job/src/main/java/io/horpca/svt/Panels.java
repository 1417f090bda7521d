package io.horpca.svt;

import io.horpca.linalg.Blas;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.View;
import io.horpca.tensor.Box;
import io.horpca.tensor.Cells;

/**
 * The products of one block's part of an {@link Unfolding} A with thin factors, tile by tile, so
 * that A itself is never stored. The factors are packed as {@link PanelLayout} describes.
 */
public final class Panels {
  private final Unfolding unfolding;
  private final PanelLayout layout;
  private final int tileCells;

  /** One tile of A or of the result. A sweep drains each strip to where it was filled from. */
  private final double[] cells;

  /** The tile with its fibres side by side, where it needs that. */
  private double[] gathered = {};

  /** Prepares for one sweep over a block. */
  public Panels(Unfolding unfolding, Tiling tiling, int block) {
    this.unfolding = unfolding;
    layout = new PanelLayout(unfolding, tiling, block);
    tileCells = tiling.cells();
    cells = new double[tileCells];
  }

  /** Returns the size of this block's sketch for a basis. */
  public int sketchLength(Matrix basis) {
    return Math.multiplyExact(layout.rows(), basis.columns());
  }

  /** Fills a strip with the cells of W F', given this block's rows of W and the whole of F. */
  public Channel expanding(Cells sketch, Matrix factor, double[] strip) {
    double[] far = sketch.doubles();
    double[] near = layout.pack(factor);
    int k = factor.columns();
    return (tile, from, length) -> {
      if (from == 0) {
        forEachPanel(
            tile.box(),
            (a, row, column) ->
                Blas.multiply(
                    rows(far, row, a.rows(), k),
                    rows(near, column, a.columns(), k).transpose(),
                    a));
        Fibres fibres = Fibres.of(tile.box(), unfolding.mode());
        if (PanelLayout.isGathered(fibres)) {
          fibres.all().scatter(gathered, Cells.of(cells));
        }
      }
      System.arraycopy(cells, from, strip, 0, length);
    };
  }

  /**
   * Takes the cells of A from a strip, and overwrites the sketch with this block's share of A U.
   */
  public Channel sketching(Matrix basis, Cells sketch, double[] strip) {
    double[] far = sketch.doubles();
    double[] near = layout.pack(basis);
    int k = basis.columns();
    return draining(
        strip,
        (a, row, column) -> {
          View u = rows(near, column, a.columns(), k);
          View w = rows(far, row, a.rows(), k);
          if (column == 0) { // Of the panels with these rows, that one comes first.
            Blas.multiply(a, u, w);
          } else {
            Blas.multiplyAdd(a, u, w);
          }
        });
  }

  /** Takes the cells of A from a strip, and adds this block's share of A'W and W'W to the sums. */
  public Channel projecting(Cells sketch, Projection sums, double[] strip) {
    double[] far = sketch.doubles();
    int k = sums.width();
    double[] near = sums.part(layout.firstWithSameColumns(), layout.columns());
    boolean firstInLine = layout.isFirstInLine();
    return draining(
        strip,
        (a, row, column) -> {
          View w = rows(far, row, a.rows(), k);
          Blas.multiplyAdd(a.transpose(), w, rows(near, column, a.columns(), k));
          if (firstInLine && column == 0) {
            Blas.multiplyAdd(w.transpose(), w, sums.overlap().view());
          }
        });
  }

  private Channel draining(double[] strip, PanelVisitor product) {
    return (tile, from, length) -> {
      System.arraycopy(strip, 0, cells, from, length);
      if (from + length == tile.box().cells()) {
        Fibres fibres = Fibres.of(tile.box(), unfolding.mode());
        if (PanelLayout.isGathered(fibres)) {
          fibres.all().gather(Cells.of(cells), gathered());
        }
        forEachPanel(tile.box(), product);
      }
    };
  }

  private void forEachPanel(Box tile, PanelVisitor visitor) {
    Fibres fibres = Fibres.of(tile, unfolding.mode());
    int height = PanelLayout.fibresPerPanel(fibres);
    int slice = (int) tile.start(unfolding.mode());
    int firstFibre = layout.firstFibre(tile);
    for (int fibre = 0; fibre < fibres.count(); fibre += height) {
      View panel =
          height < fibres.count()
              ? View.columnMajor(cells, fibre * fibres.slices(), height, fibres.slices())
              : fibres.all().view(PanelLayout.isGathered(fibres) ? gathered() : cells);
      if (unfolding.transposed()) {
        visitor.visit(panel.transpose(), slice, firstFibre + fibre);
      } else {
        visitor.visit(panel, firstFibre + fibre, slice);
      }
    }
  }

  private double[] gathered() {
    if (gathered.length == 0) {
      gathered = new double[tileCells];
    }
    return gathered;
  }

  private static View rows(double[] packed, int first, int count, int width) {
    return View.columnMajor(packed, first * width, count, width);
  }

  @FunctionalInterface
  private interface PanelVisitor {
    /** Takes the part of A that starts at this row and column of the block's part. */
    void visit(View panel, int row, int column);
  }
}
