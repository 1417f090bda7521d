package io.horpca.io.table;

import io.horpca.io.Input;
import io.horpca.io.fs.StorageFailures;
import io.horpca.io.table.filter.RowFilter;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * Translates Spark's long exceptions about a table's content into a short {@link
 * BadInputException}.
 */
public final class SparkReadErrors {
  /**
   * Matches the exceptions of Spark and its file formats that blame the data rather than the
   * cluster.
   */
  private static final Pattern BAD_DATA_MESSAGE =
      Pattern.compile(
          "is not a Parquet file|ParquetDecodingException|Malformed ORC|FileFormatException"
              + "|Malformed records|JsonParseException|CANNOT_MERGE|Failed to merge|Conflicting (partition|directory)"
              + "|AnalysisException|ParseException|NoSuchTable|SchemaColumnConvertNotSupported");

  private static final int MAX_REASON_LENGTH = 300;

  private SparkReadErrors() {}

  /** Opens a table. */
  @FunctionalInterface
  public interface Opener<T> {
    /** Returns what was opened. */
    T open() throws IOException;
  }

  /** Opens a table, and translates a failure that its data caused. Other failures are rethrown. */
  public static <T> T translate(Input input, Opener<T> opener) throws IOException {
    try {
      return opener.open();
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      Optional<BadInputException> badInput =
          BadInputException.within(e)
              .or(() -> RowFilter.explainFailure(input, e))
              .or(() -> asBadInput(input, e));
      if (badInput.isPresent()) {
        throw badInput.get();
      }
      throw e;
    }
  }

  /** Reports the innermost matching cause, which is the most specific. */
  private static Optional<BadInputException> asBadInput(Input input, Exception failure) {
    if (StorageFailures.isOutage(failure)) { // Parquet's and Spark's exceptions wrap those too.
      return Optional.empty();
    }
    return ExceptionUtils.getThrowableList(failure).stream()
        .map(cause -> cause.toString().strip().replaceAll("\\s+", " "))
        .filter(BAD_DATA_MESSAGE.asPredicate())
        .reduce((outer, inner) -> inner)
        .map(line -> line.substring(line.indexOf(": ") + 1).strip())
        .map(
            reason ->
                new BadInputException(
                    "Cannot read %s as a table; check its name, or export it again (JSON in UTF-8, with one object a line). Spark says: %s"
                        .formatted(
                            input.location(),
                            reason.substring(0, Math.min(MAX_REASON_LENGTH, reason.length()))),
                    failure));
  }
}
