package io.horpca;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.result.RowView;
import io.horpca.io.result.TensorKey;
import io.horpca.pipeline.RecoverRequest;
import io.horpca.pipeline.Run;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import io.horpca.pipeline.output.ResultPublisher;
import io.horpca.pipeline.summary.RunSummary;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A recovered tensor. Its tensors and cells are views of state that the executors hold, and are
 * valid until it is closed; its {@link #summary} and {@link #fit} are computed from that state on
 * the first call, so ask for them before closing it. Once computed, they stay valid.
 */
public final class Result implements AutoCloseable {
  private final SolvedRun solved;
  private @Nullable Fit fit;
  private @Nullable Fit updatedFit;
  private @Nullable Summary summary;
  private boolean saveFailed;
  private boolean closed;

  /** Takes ownership of a run. {@code fit} is the one that was applied, or null to compute it. */
  Result(SolvedRun solved, @Nullable Fit fit) {
    this.solved = solved;
    this.fit = fit;
  }

  /** Returns the recovered tensor, which has a value at every cell. */
  public Tensor lowRank() {
    return tensor(TensorKey.LOW_RANK);
  }

  /** Returns the input minus the low-rank tensor at the outliers, and 0 elsewhere. */
  public Tensor sparse() {
    return tensor(TensorKey.SPARSE);
  }

  /** Returns the input, with its outliers and missing cells replaced by estimates. */
  public Tensor repaired() {
    return tensor(TensorKey.REPAIRED);
  }

  /** Returns, by mode, the parts of a mixture model's low-rank tensor. Other models have none. */
  public Map<Integer, Tensor> components() {
    Map<Integer, Tensor> components = new TreeMap<>();
    for (int mode : open().solution().components().keySet()) {
      components.put(mode, tensor(TensorKey.component(mode)));
    }
    return Collections.unmodifiableMap(components);
  }

  /**
   * Returns a row for each cell of a table, lazily: its keys, time and variable, and the columns
   * {@code observed}, {@code low_rank}, {@code repaired}, {@code status}, {@code lower}, {@code
   * upper} and {@code fault}.
   *
   * @throws IllegalStateException if the input was no table
   */
  public Dataset<Row> cells() {
    return rowView().cells(open().tensors());
  }

  /**
   * Returns the rows and columns of a table as they came, lazily and in any order, with {@code
   * NAME_repaired} and {@code NAME_status} for each value column. The table is read again.
   *
   * @throws IllegalStateException if the input was no table
   */
  public Dataset<Row> table() {
    return rowView().table(open().tensors());
  }

  /** Returns the rows of {@link #table}, which stay valid once this is closed. */
  Dataset<Row> checkpointedTable() {
    return ApiExceptions.call(() -> rowView().checkpointedTable(open().tensors()));
  }

  private RowView rowView() {
    return solved
        .config()
        .source()
        .rows()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "The input was no table; use lowRank, sparse and repaired"));
  }

  /** Returns the status, ranks, history and warnings. The first call takes a few passes. */
  public synchronized Summary summary() {
    if (summary == null) {
      summary = new Summary(ApiExceptions.call(() -> open().summary()));
    }
    return summary;
  }

  /** Returns the factors. For new slices, they are those of the fit that was applied. */
  public synchronized Fit fit() {
    if (fit == null) {
      HadoopStorage storage = solved.config().request().input().storage();
      fit = ApiExceptions.call(() -> new Fit(storage, summary().run(), open().fittedModel()));
    }
    return fit;
  }

  /**
   * Returns the fit that was applied, updated with these rows: the one to apply to the next. For a
   * result of {@link Horpca#recover} it is its {@link #fit}. Ask for it before closing the result.
   *
   * @throws InvalidInputException if the applied fit is not of a table with time
   */
  public synchronized Fit updatedFit() {
    RunRequest request = solved.config().request();
    if (request instanceof RecoverRequest) {
      return fit();
    }
    if (updatedFit == null) {
      updatedFit =
          ApiExceptions.call(
              () -> {
                require(
                    request.fitsFactors(),
                    "Only the fit of a table with time, and not too many series, can be updated; run recover on recent data instead.");
                return new Fit(request.input().storage(), summary().run(), open().fittedModel());
              });
    }
    return updatedFit;
  }

  /**
   * Publishes the result, as the command line would.
   *
   * @return the summary that was written
   * @throws InvalidInputException if the folder, its format or its parts cannot be used
   */
  public synchronized Summary save(Output output) {
    SolvedRun run = open();
    saveFailed = true;
    RunSummary written = ApiExceptions.call(() -> ResultPublisher.publish(run, output.options()));
    saveFailed = false;
    return new Summary(written);
  }

  /** Frees what the executors hold, and deletes the checkpoints unless the last save failed. */
  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      try (Run run = solved.run()) {
        solved.close();
        if (!saveFailed) {
          run.finish();
        }
      }
    }
  }

  private synchronized SolvedRun open() {
    if (closed) {
      throw new IllegalStateException("The result is closed; take what you need before closing it");
    }
    return solved;
  }

  private Tensor tensor(TensorKey key) {
    return new Tensor(open().asInput(key));
  }
}
