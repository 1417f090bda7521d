package io.horpca.pipeline.group;

import io.horpca.io.table.layout.GroupKey;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.summary.HeldOutSummary;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.report.sensors.ReadingCounts;
import io.horpca.tensor.BadInputException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * How one group ended.
 *
 * @param folder holds the group's part of the result, until the parts are merged
 * @param cells the names of its files of cells there
 * @param repairs the names of its files of repaired rows
 * @param summary null if it failed
 * @param failure null unless it failed
 * @param resumed whether an earlier run had finished it
 */
record GroupOutcome(
    GroupKey key,
    Path folder,
    List<String> cells,
    List<String> repairs,
    @Nullable Brief summary,
    @Nullable Exception failure,
    boolean resumed)
    implements Serializable {
  /**
   * What the driver keeps of a group's {@link RunSummary}.
   *
   * @param errors as {@link HeldOutSummary#rootMeanSquares} gives them
   * @param counts for the report; null if there is none
   */
  record Brief(
      String model,
      String status,
      String inputFormat,
      List<Long> shape,
      List<Integer> ranks,
      long observed,
      long outliers,
      int iterations,
      long shuffleBytes,
      Map<String, Double> errors,
      @Nullable ReadingCounts counts,
      List<String> warnings)
      implements Serializable {
    static Brief of(RunSummary run, @Nullable ReadingCounts counts) {
      return new Brief(
          run.model(),
          run.status(),
          run.inputFormat(),
          run.shape(),
          run.ranks(),
          run.observed(),
          run.outliers(),
          run.iterations(),
          run.shuffleBytes(),
          run.heldOut() == null ? Map.of() : run.heldOut().rootMeanSquares(),
          counts,
          run.warnings());
    }

    /** Returns the errors as the text for {@code groups.csv}. */
    String heldOut() {
      return errors.entrySet().stream()
          .map(each -> (each.getKey().isEmpty() ? "" : each.getKey() + "=") + each.getValue())
          .collect(Collectors.joining(" "));
    }
  }

  String status() {
    return summary == null ? "failed" : summary.status();
  }

  /** Returns why it failed, or else its warnings, with options spelled as flags. */
  List<String> messages() {
    List<String> own =
        summary == null ? List.of(reason(Objects.requireNonNull(failure))) : summary.warnings();
    return own.stream().map(OptionNames::asFlags).toList();
  }

  /** Returns the first line of a failure's most specific message. */
  static String reason(Exception failure) {
    Throwable cause =
        BadInputException.within(failure)
            .map(Throwable.class::cast)
            .orElseGet(() -> ExceptionUtils.getRootCause(failure));
    return Objects.requireNonNullElse(cause.getMessage(), cause.toString())
        .lines()
        .findFirst()
        .orElse("");
  }
}
