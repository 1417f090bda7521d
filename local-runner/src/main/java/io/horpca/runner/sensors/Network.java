package io.horpca.runner.sensors;

import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.auto.Auto;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * True readings by station, variable, day and hour, which are recovered as a table of them would
 * be.
 *
 * @param truth row-major, with NaN where there is none
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Network(JavaSparkContext spark, Shape shape, double[] truth) {
  static final Timeline TIME = new Timeline(2, 3);

  /** A recovery's tensors in the readings' units, and the RMSE that it states for each variable. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Answer(
      double[] estimate, double[] lower, double[] upper, double[] sparse, double[] stated) {}

  int stations() {
    return (int) shape.size(0);
  }

  int variables() {
    return (int) shape.size(1);
  }

  int hours() {
    return (int) shape.stride(1);
  }

  int cell(int station, int variable, int hour) {
    return (station * variables() + variable) * hours() + hour;
  }

  int variableOf(int cell) {
    return cell / hours() % variables();
  }

  /** Returns the cells with a true reading that meet a condition. */
  IntStream cells(IntPredicate condition) {
    return IntStream.range(0, truth.length).filter(i -> !Double.isNaN(truth[i])).filter(condition);
  }

  /** Returns the location and scale of a variable's true readings. */
  LocationScale scaleOf(int variable) {
    return LocationScale.of(
        cells(i -> variableOf(i) == variable).mapToDouble(i -> truth[i]).toArray());
  }

  Answer recover(double[] data) {
    List<LocationScale> own = IntStream.range(0, variables()).mapToObj(this::scaleOf).toList();
    Scaling scaling =
        new Scaling(
            1,
            own.stream().map(LocationScale::median).toList(),
            own.stream().map(LocationScale::scale).toList());
    double[] scaled =
        IntStream.range(0, data.length)
            .mapToDouble(i -> scaling.scaled(variableOf(i), data[i]))
            .toArray();
    BlockTensor tensor = BlockTensor.of(spark, Grid.whole(shape), DenseBuffer.of(scaled));
    Problem problem = new Problem(tensor, TensorStats.of(tensor), SolverConfig.DEFAULT);
    try (Solution solution = new SeriesRecovery(new Auto(TIME, 1), TIME, scaling).solve(problem)) {
      Repairs.Interval interval = Objects.requireNonNull(solution.repairs().interval());
      List<HeldOutError.Errors> errors =
          Objects.requireNonNull(solution.diagnostics().heldOut()).byVariable();
      return new Answer(
          unscaled(Objects.requireNonNull(solution.repairs().estimate()), scaling),
          unscaled(interval.lower(), scaling),
          unscaled(interval.upper(), scaling),
          solution.sparse().toArray(),
          IntStream.range(0, variables())
              .mapToDouble(v -> errors.get(v).rootMeanSquare() * own.get(v).scale())
              .toArray());
    }
  }

  private double[] unscaled(BlockTensor tensor, Scaling scaling) {
    double[] values = tensor.toArray();
    Arrays.setAll(values, i -> scaling.unscaled(variableOf(i), values[i]));
    return values;
  }
}
