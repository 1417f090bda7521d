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
      import org.apache.spark.sql.*;

      public class Manual {
        public static void run(SparkSession session, JavaSparkContext spark, String samples, String out) {
          %s
        }
      }
      """;

  @TempDir Path temp;

  @Test
  void theExamplesCompileAndRun() throws IOException, ReflectiveOperationException {
    compile();
    String samples = SharedData.checkout().resolve("data-samples").toString();
    URL[] classes = {temp.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(classes, getClass().getClassLoader())) {
      loader
          .loadClass("Manual")
          .getMethod("run", SparkSession.class, JavaSparkContext.class, String.class, String.class)
          .invoke(null, session(), jsc(), samples, temp.toString());
    }
    double[] truth = Tensor.read(jsc(), samples + "/planted/truth.npy").toArray();
    double[] repaired = Tensor.read(jsc(), temp + "/repaired/repaired.zarr").toArray();
    assertThat(Examples.error(repaired, truth)).isLessThan(1e-2);
    assertThat(session().read().parquet(temp + "/outliers").where("observed = 9999").count())
        .isPositive();
  }

  private void compile() throws IOException {
    String manual = Files.readString(SharedData.checkout().resolve("docs/library.md"));
    String examples =
        EXAMPLE.matcher(manual).results().map(each -> each.group(1)).collect(Collectors.joining());
    Path source = Files.writeString(temp.resolve("Manual.java"), PROGRAM.formatted(examples));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    String classPath = System.getProperty("java.class.path");
    int code =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, "-proc:none", "-cp", classPath, source.toString());
    assertThat(code).as(errors.toString(StandardCharsets.UTF_8)).isZero();
  }
}
