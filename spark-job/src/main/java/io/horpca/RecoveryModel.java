package io.horpca;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.io.table.write.RepairedRows;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * A {@link Fit} of a table as a stage of a Spark ML pipeline. It keeps every row, and adds {@code
 * NAME_repaired} and {@code NAME_status} for each value column. A reading that cannot be judged,
 * such as one without a time, passes through. Warnings go to the log.
 */
public final class RecoveryModel extends org.apache.spark.ml.Model<RecoveryModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1L;
  private static final String FIT_FOLDER = "/fit";

  private final String uid;

  /** Stays on the driver: no task needs the model. */
  private final transient Fit fit;

  RecoveryModel(String uid, Fit fit) {
    this.uid = uid;
    this.fit = fit;
  }

  /** Returns the reader of saved models. */
  public static MLReader<RecoveryModel> read() {
    return new MLReader<>() {
      @Override
      public RecoveryModel load(String path) {
        JavaSparkContext spark = JavaSparkContext.fromSparkContext(sparkSession().sparkContext());
        Fit fit = Fit.load(spark, path + FIT_FOLDER);
        String metadata = spark.textFile(path + "/metadata", 1).first();
        return new RecoveryModel(
            ApiExceptions.call(() -> new ObjectMapper().readTree(metadata).path("uid").asText()),
            fit);
      }
    };
  }

  /** Loads a saved model. */
  public static RecoveryModel load(String path) {
    return read().load(path);
  }

  /** Returns the writer of Spark ML's metadata and, in the folder {@code fit}, of the fit. */
  @Override
  public MLWriter write() {
    MLWriter metadata = DefaultParamsWritable.super.write();
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        metadata.session(sparkSession()).saveImpl(path);
        fit.save(Output.to(path + FIT_FOLDER));
      }
    };
  }

  /** Returns the factors, the labels and the summary of the run. */
  public Fit fit() {
    return fit;
  }

  /**
   * Repairs rows as {@link Fit#apply} does, at once and not lazily. They come back in any order.
   *
   * @throws InvalidInputException if they do not suit the fit
   */
  @Override
  public Dataset<Row> transform(Dataset<?> rows) {
    transformSchema(rows.schema());
    return StageParams.call(() -> repair(rows.toDF()));
  }

  private Dataset<Row> repair(Dataset<Row> table) {
    try (Result result = fit.apply(Tensor.of(table, Layout.detected()))) {
      StageParams.logWarnings(result);
      return result.checkpointedTable();
    }
  }

  /**
   * Returns the model that has also learnt from some later rows, for use on the next ones. Their
   * faults stay out of it, and their new sensors join it.
   *
   * @throws InvalidInputException if they do not suit the fit, or it has no time
   */
  public RecoveryModel update(Dataset<?> rows) {
    return StageParams.call(
        () -> {
          try (Result result = fit.apply(Tensor.of(rows.toDF(), Layout.detected()))) {
            StageParams.logWarnings(result);
            return new RecoveryModel(uid, result.updatedFit()).setParent(parent());
          }
        });
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return StageParams.call(
        () ->
            RepairedRows.schema(schema, RepairedRows.variables(fit.model().requireTableLayout())));
  }

  @Override
  public RecoveryModel copy(ParamMap extra) {
    return new RecoveryModel(uid, fit).setParent(parent());
  }

  @Override
  public String uid() {
    return uid;
  }
}
