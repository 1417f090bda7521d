package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.testing.SharedData;
import io.horpca.testing.SparkTest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the manual's examples outside this package, as a user would, and runs them. */
class LibraryDocsTest extends SparkTest {
  private static final Pattern EXAMPLE = Pattern.compile("(?s)```java\n(.*?)```");

  private static final String PROGRAM =
      """
      import io.horpca.*;
      import java.util.*;
      import org.apache.spark.api.java.JavaSparkContext;
      import org.apache.spark.ml.Pipeline;
      import org.apache.spark.ml.PipelineModel;
      import org.apache.spark.ml.PipelineStage;
      import org.apache.spark.ml.feature.VectorAssembler;
      import org.apache.spark.sql.*;

      public class Manual {
        public static void run(SparkSession session, JavaSparkContext spark, String samples, String out) {
          %s
        }
      }
      """;

  /** Makes the rows that the pipeline's example takes as given. */
  private static final String HISTORY_AND_TODAY =
      """
      Dataset<Row> rows =
          session.read().option("header", true).option("inferSchema", true).csv(samples + "/sensors/sensors.csv");
      Dataset<Row> history = rows.where("time < '2024-05-11T00:00:00Z'");
      Dataset<Row> today = rows.where("time between '2024-05-11T00:00:00Z' and '2024-05-11T23:00:00Z'");
      """;

  private final String samples = SharedData.checkout().resolve("data-samples").toString();

  @TempDir Path temp;

  @Test
  void theLibrarysExamplesCompileAndRun() throws IOException, ReflectiveOperationException {
    run(examples("library.md"));
    double[] truth = Tensor.read(jsc(), samples + "/planted/truth.npy").toArray();
    double[] repaired = Tensor.read(jsc(), temp + "/repaired/repaired.zarr").toArray();
    assertThat(Examples.error(repaired, truth)).isLessThan(1e-2);
    assertThat(session().read().parquet(temp + "/outliers").where("observed = 9999").count())
        .isPositive();
  }

  @Test
  void thePipelineExampleRepairsADay() throws IOException, ReflectiveOperationException {
    run(HISTORY_AND_TODAY + examples("sensors.md") + "clean.write().parquet(out + \"/clean\");");
    Dataset<Row> clean = session().read().parquet(temp + "/clean");
    assertThat(
            clean.where("features is not null and temperature_repaired between 0 and 40").count())
        .isEqualTo(clean.count())
        .isGreaterThan(120);
    assertThat(clean.where("temperature_status != 'ok'").count()).isPositive();
  }

  private static String examples(String page) throws IOException {
    String manual = Files.readString(SharedData.checkout().resolve("docs").resolve(page));
    return EXAMPLE
        .matcher(manual)
        .results()
        .map(each -> each.group(1))
        .collect(Collectors.joining());
  }

  private void run(String statements) throws IOException, ReflectiveOperationException {
    compile(statements);
    URL[] classes = {temp.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(classes, getClass().getClassLoader())) {
      loader
          .loadClass("Manual")
          .getMethod("run", SparkSession.class, JavaSparkContext.class, String.class, String.class)
          .invoke(null, session(), jsc(), samples, temp.toString());
    }
  }

  private void compile(String statements) throws IOException {
    Path source = Files.writeString(temp.resolve("Manual.java"), PROGRAM.formatted(statements));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    String classPath = System.getProperty("java.class.path");
    int code =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, "-proc:none", "-cp", classPath, source.toString());
    assertThat(code).as(errors.toString(StandardCharsets.UTF_8)).isZero();
  }
}
