package io.horpca.model.sparse;

import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.spark.Engine;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Expands the fits of a block's series to one of the dense tensors of a solution.
 *
 * @param halfWidth of an interval, in the model's deviations
 */
record BlockExpansion(
    SeriesAxes axes,
    LocationScale units,
    Engine.Shared<FactorModel> model,
    ResidualKriging kriging,
    double halfWidth)
    implements Serializable {
  /** The tensors. */
  enum Quantity {
    LOW_RANK,
    SPARSE,
    ESTIMATE,
    LOWER,
    UPPER
  }

  /** A series without readings has the low-rank values of its prior, and no estimates. */
  DenseBuffer expand(Box box, SeriesFit[] fits, Quantity quantity) {
    SeriesAxes.Indices series = axes.seriesIn(box);
    int[] offsets = axes.timesIn(box).offsets();
    FactorModel factors = model.value();
    double[] cells = new double[box.cells()];
    double[] row = new double[offsets.length];
    for (int s = 0, next = 0; s < series.numbers().length; s++) {
      boolean hasFit = next < fits.length && fits[next].readings.number == series.numbers()[s];
      Arrays.fill(row, quantity == Quantity.SPARSE ? 0 : Double.NaN);
      if (quantity == Quantity.LOW_RANK) {
        double[] loadings =
            hasFit ? fits[next].loadings : factors.priorMeans[axes.variableOf(series.numbers()[s])];
        Arrays.setAll(row, t -> restored(SmallMatrices.dot(loadings, factors.regressors[t])));
      } else if (hasFit && quantity == Quantity.SPARSE) {
        outliers(fits[next], factors, row);
      } else if (hasFit) {
        fills(fits[next], factors, quantity, row);
      }
      next += hasFit ? 1 : 0;
      for (int t = 0; t < row.length; t++) {
        cells[series.offsets()[s] + offsets[t]] = row[t];
      }
    }
    return DenseBuffer.of(cells);
  }

  private double restored(double standardized) {
    return units.median() + units.scale() * standardized;
  }

  private double tailFactor() {
    return halfWidth / HoldOutScores.NORMAL_HALF_WIDTH;
  }

  private void outliers(SeriesFit fit, FactorModel factors, double[] row) {
    for (int i = 0; i < fit.residuals.length; i++) {
      if (fit.isOutlier(factors, i, tailFactor())) {
        row[fit.readings.times[i]] = units.scale() * fit.residuals[i];
      }
    }
  }

  /** Writes the estimate or a bound at the gaps and the outliers. */
  private void fills(SeriesFit fit, FactorModel factors, Quantity quantity, double[] row) {
    ObservedSeries kept = fit.inlierResiduals(factors, tailFactor());
    double side = quantity == Quantity.LOWER ? -halfWidth : halfWidth;
    for (int t = 0, next = 0; t < row.length; t++) {
      if (next < kept.size() && kept.times[next] == t) {
        next++;
        continue;
      }
      ResidualKriging.Kriged kriged = kriging.predict(ResidualKriging.Nearest.of(kept, next, t));
      double value = fit.lowRank(factors, t) + kriged.residual();
      if (quantity != Quantity.ESTIMATE) {
        value += side * Math.sqrt(fit.noise * kriged.unexplained() + fit.modelVariance(factors, t));
      }
      row[t] = restored(value);
    }
  }
}
