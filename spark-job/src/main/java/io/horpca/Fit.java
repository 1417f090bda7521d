package io.horpca;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.linalg.Matrix;
import io.horpca.pipeline.ApplyRequest;
import io.horpca.pipeline.Run;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.fit.FitStore;
import io.horpca.pipeline.fit.FittedModel;
import io.horpca.pipeline.group.GroupSummary;
import io.horpca.pipeline.group.GroupedRun;
import io.horpca.pipeline.options.Modes;
import io.horpca.pipeline.output.ResultPublisher;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.tensor.BadInputException;
import java.util.List;
import java.util.Objects;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * What a run has learnt: the Tucker decomposition of its low-rank tensor, with the labels and the
 * scaling of its input. It is held on the driver, outlives its {@link Result}, and cleans new
 * slices without the history. The factors of a table describe its standardised values. Immutable.
 */
public final class Fit {
  private final HadoopStorage storage;
  private final RunSummary run;

  /** Null if the run had groups, whose models stay in its folder until they are applied. */
  private final @Nullable FittedModel model;

  private final @Nullable String location;
  private final @Nullable Integer newMode;

  Fit(HadoopStorage storage, RunSummary run, FittedModel model) {
    this(storage, run, model, null, null);
  }

  private Fit(
      HadoopStorage storage,
      RunSummary run,
      @Nullable FittedModel model,
      @Nullable String location,
      @Nullable Integer newMode) {
    this.storage = storage;
    this.run = run;
    this.model = model;
    this.location = location;
    this.newMode = newMode;
  }

  /**
   * Loads the fit of a published result, or one that was {@linkplain #save saved}.
   *
   * <p>The fit of a run with {@linkplain Layout.Builder#groupBy groups} can only be {@linkplain
   * #apply(Tensor, Output) applied into an output}. Each group's own fit is in a folder of {@code
   * groups}.
   *
   * @throws InvalidInputException if the folder holds no complete result with factors
   */
  public static Fit load(JavaSparkContext spark, String folder) {
    HadoopStorage storage = new HadoopStorage(spark);
    return ApiExceptions.call(
        () -> {
          Path path = Locations.path(storage, "`fit`", folder);
          RunSummary run = RunSummary.read(storage.fileSystem(path), "`fit`", path);
          FittedModel model =
              GroupSummary.groups(run) > 0 ? null : FitStore.read(storage, path, run);
          return new Fit(storage, run, model, folder, null);
        });
  }

  /** Publishes the summary and the factors, whichever parts the output names. */
  public void save(Output output) {
    ApiExceptions.call(
        () -> {
          ResultPublisher.publishFit(model(), run, storage, output.options());
          return run;
        });
  }

  /**
   * Cleans new slices, which may have outliers and missing cells. They have the history's size in
   * all modes but one. A table is read as the history's was, and its labels are matched by name.
   * One with time may also have new sensors, and gives an {@linkplain Result#updatedFit updated
   * fit}.
   *
   * @throws InvalidInputException if the slices do not suit the fit
   */
  public Result apply(Tensor slices) {
    return ApiExceptions.call(() -> new Result(Run.solveCached(request(slices)), this));
  }

  /** Cleans new slices and publishes the result, as the {@code apply} command does. */
  public Summary apply(Tensor slices, Output output) {
    return ApiExceptions.call(
        () ->
            new Summary(
                model == null
                    ? GroupedRun.apply(
                        slices.descriptor(),
                        Options.defaults().runOptions(),
                        Objects.requireNonNull(location),
                        output.options())
                    : ResultPublisher.solveAndPublish(request(slices), output.options())));
  }

  /**
   * Returns this fit, taking slices to be new along the given mode. By default that is the mode
   * whose size differs from the history's, or else its time, or else mode 0.
   */
  public Fit along(String numberOrName) {
    int mode = ApiExceptions.call(() -> Modes.resolve("`mode`", numberOrName, model().axes()));
    return new Fit(storage, run, model, location, mode);
  }

  /** Returns the summary of the run that made this fit. */
  public Summary summary() {
    return new Summary(run);
  }

  /** Returns the Tucker ranks. */
  public List<Integer> ranks() {
    return model == null ? run.ranks() : model.ranks();
  }

  /** Returns the labels of a mode's slices; none if they are known by their numbers. */
  public List<String> labels(int mode) {
    return model().axes().get(mode).labels();
  }

  /**
   * Returns a copy of the Tucker core, in row-major order, with the ranks as its shape.
   *
   * @throws InvalidInputException if it was too large for the driver
   */
  public double[] core() {
    return ApiExceptions.call(model()::requireTucker).core().clone();
  }

  /**
   * Returns a copy of a mode's orthonormal factor: a row for each slice, a column for each rank.
   *
   * @throws InvalidInputException if a mode was too long for the driver
   */
  public double[][] factor(int mode) {
    return rows(ApiExceptions.call(model()::requireFactors).get(mode));
  }

  /**
   * Returns the weights of the CP components, largest first.
   *
   * @throws InvalidInputException if the run had no {@link Options.Builder#cpRank}
   */
  public double[] cpWeights() {
    return ApiExceptions.call(model()::requireCp).weights().stream()
        .mapToDouble(Double::doubleValue)
        .toArray();
  }

  /** Returns a mode's CP loadings, with a column of length 1 for each of the {@link #cpWeights}. */
  public double[][] cpFactor(int mode) {
    return rows(ApiExceptions.call(model()::requireCp).loadings().get(mode));
  }

  FittedModel model() {
    if (model == null) {
      throw ApiExceptions.invalid(
          new BadInputException(
              "The fit has a model for each group. Apply it into an `output`, without `mode`, or load one group's fit from the folder that groups.csv names."));
    }
    return model;
  }

  private RunRequest request(Tensor slices) {
    return new ApplyRequest(
        slices.descriptor(),
        Options.defaults().runOptions(),
        model(),
        run.rulesOrNone(),
        location,
        newMode);
  }

  private static double[][] rows(Matrix matrix) {
    double[][] rows = new double[matrix.rows()][matrix.columns()];
    for (int row = 0; row < rows.length; row++) {
      for (int column = 0; column < matrix.columns(); column++) {
        rows[row][column] = matrix.get(row, column);
      }
    }
    return rows;
  }
}
