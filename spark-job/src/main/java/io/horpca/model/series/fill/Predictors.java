package io.horpca.model.series.fill;

import io.horpca.linalg.Hashing;
import io.horpca.model.series.faults.Panel;
import io.horpca.model.series.gaussian.GaussianModel;
import io.horpca.model.series.gaussian.Standardizer;
import io.horpca.stats.Descriptive;
import io.horpca.stats.LocationScale;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The two Gaussian predictors of a neighbourhood's missing values. Fits store them as JSON.
 *
 * @param kriging a vector autoregression
 * @param regression a model of order 0
 */
public record Predictors(GaussianModel kriging, GaussianModel regression) implements Serializable {
  /**
   * Two lags carry a level and a slope. On hourly air quality, four predicted 3% worse, and one 2%
   * to 8%.
   */
  private static final int ORDER = 2;

  /** Each step of EM removes the observed fraction of what is left of the first guess. */
  private static final int EM_STEPS = 3;

  /** The 95th percentile of the standard normal distribution. */
  public static final double NORMAL_BOUND = 1.6449;

  /** Takes the predictions for one missing value. */
  public interface Visitor {
    /** Takes them with its series, its time and the gap that it lies in. */
    void accept(int series, int time, Gap gap, Prediction prediction);
  }

  /** Fits both by EM, starting from the regression that a fault detector has fitted. */
  public static Predictors fit(GaussianModel start, Panel panel) {
    GaussianModel regression = start.refined(panel.values(), panel.period(), 1);
    GaussianModel kriging =
        regression
            .withOrder(ORDER, panel.values(), panel.period())
            .refined(panel.values(), panel.period(), EM_STEPS);
    return new Predictors(kriging, regression);
  }

  /** Returns the predictors after one more step of EM, on more readings of the same series. */
  public Predictors refined(Panel panel) {
    return new Predictors(
        kriging.refined(panel.values(), panel.period(), 1),
        regression.refined(panel.values(), panel.period(), 1));
  }

  /** Visits each missing value for which there is a low-rank prediction, series by series. */
  public void predict(Panel panel, double[][] lowRank, Visitor visitor) {
    double[][] values = panel.values();
    byte[][] classes = GapClasses.of(values);
    GaussianModel.Posterior posterior = kriging.posterior(values);
    double[][] regressed = regression.posterior(values).means();
    Standardizer units = kriging.standardizer();
    for (int s = 0; s < values.length; s++) {
      for (Gap gap : Gap.allOf(values[s])) {
        for (int t = gap.from(); t < gap.to(); t++) {
          if (Double.isNaN(lowRank[s][t])) {
            continue;
          }
          double mean = units.value(s, t, posterior.means()[s][t]);
          double centre = units.anomaly(s, t, mean);
          double reach = NORMAL_BOUND * posterior.deviations()[s][t];
          double above = Math.max(Math.ulp(mean), units.value(s, t, centre + reach) - mean);
          // At a floor kriging's interval ends, but a blend may lie higher and need room below.
          double below = Math.max(above / 2, mean - units.value(s, t, centre - reach));
          double fromOthers = regression.standardizer().value(s, t, regressed[s][t]);
          visitor.accept(
              s,
              t,
              gap,
              new Prediction(
                  panel.variables()[s],
                  classes[s][t],
                  mean,
                  fromOthers,
                  gap.interpolate(values[s], t, fromOthers),
                  lowRank[s][t],
                  below,
                  above));
        }
      }
    }
  }

  /**
   * Predicts the readings that are missing from a panel but not from another.
   *
   * @param probability with which each is returned
   */
  public List<HeldOutReading> heldOut(
      Panel training, double[][] readings, double[][] lowRank, double probability) {
    double[] scales =
        Arrays.stream(readings)
            .mapToDouble(series -> LocationScale.of(Descriptive.finiteSample(series)).scale())
            .toArray();
    List<HeldOutReading> heldOut = new ArrayList<>();
    predict(
        training,
        lowRank,
        (s, t, gap, prediction) -> {
          if (!Double.isNaN(readings[s][t]) && Hashing.uniform(s, t) < probability) {
            heldOut.add(new HeldOutReading(prediction, readings[s][t], scales[s], gap.from()));
          }
        });
    return heldOut;
  }
}
