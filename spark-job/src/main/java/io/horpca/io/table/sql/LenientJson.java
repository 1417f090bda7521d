package io.horpca.io.table.sql;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.horpca.io.Dialect;
import io.horpca.io.Input;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.table.base.TableFiles;
import io.horpca.io.table.csv.CsvLineReader;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.TaskCompletionListener;

/**
 * Reads JSON that Spark's reader refuses: in another encoding, with comments, trailing commas or a
 * code fence, or with objects that span lines. One task reads each file, and rewrites its objects.
 */
final class LenientJson {
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_YAML_COMMENTS,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_SINGLE_QUOTES,
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .build();

  private LenientJson() {}

  static Dataset<Row> read(Input input, TableFiles files) {
    List<String> paths = files.files().stream().map(file -> file.getPath().toString()).toList();
    HadoopStorage storage = input.storage();
    JavaRDD<String> objects =
        input
            .spark()
            .parallelize(paths, Math.min(paths.size(), 4 * input.spark().defaultParallelism()))
            .flatMap(path -> objects(storage, new Path(path)));
    SparkSession session = SparkSessions.getOrCreate(input.spark());
    return session
        .read()
        .option("mode", "FAILFAST")
        .json(session.createDataset(objects.rdd(), Encoders.STRING()));
  }

  private static Iterator<String> objects(HadoopStorage storage, Path path) throws IOException {
    JsonParser parser =
        JSON.createParser(
            CsvLineReader.whole(
                storage.fileSystem(path),
                path,
                Dialect.DETECTED,
                line -> line.startsWith("```") ? "" : line));
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) task -> IOUtils.closeQuietly(parser));
    return Stream.generate(() -> next(parser, path))
        .takeWhile(Optional::isPresent)
        .map(Optional::get)
        .iterator();
  }

  /** Returns the next object, whether it stands alone or in an array. */
  private static Optional<String> next(JsonParser parser, Path path) {
    try {
      JsonToken token = parser.nextToken();
      while (token == JsonToken.START_ARRAY || token == JsonToken.END_ARRAY) {
        token = parser.nextToken();
      }
      if (token == null) {
        return Optional.empty();
      }
      if (token != JsonToken.START_OBJECT) {
        throw new JsonParseException(parser, "Found a bare value");
      }
      return Optional.of(JSON.writeValueAsString(JSON.readValue(parser, JsonNode.class)));
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          "Cannot read %s as JSON, at line %d; export it again with one object a line. %s"
              .formatted(path, parser.currentLocation().getLineNr(), e.getOriginalMessage()),
          e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
