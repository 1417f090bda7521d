package io.horpca.runner.cluster;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The built checkout that {@code run.sh} or Maven names in the property {@code horpca.root}. */
public final class Checkout {
  private Checkout() {}

  /** Returns a path below the checkout's root. */
  public static Path resolve(String path) {
    String root = Objects.requireNonNull(System.getProperty("horpca.root"), "horpca.root is unset");
    return Path.of(root).resolve(path).normalize();
  }

  /** Returns the jars of Spark 3.5, against which the job is compiled. */
  public static List<Path> spark3Jars() throws IOException {
    return classPath("spark-job/target/spark.classpath");
  }

  /** Returns the embedded Spark's jars, less the job's libraries, which a cluster would lack. */
  public static List<Path> spark4Jars() throws IOException {
    List<Path> ours =
        classPath("spark-job/target/job.classpath").stream().map(Path::getFileName).toList();
    try (Stream<Path> jars = Files.list(resolve("local-runner/target/jars"))) {
      return jars.filter(jar -> !ours.contains(jar.getFileName())).toList();
    }
  }

  private static List<Path> classPath(String file) throws IOException {
    String jars = Files.readString(resolve(file)).strip();
    return Arrays.stream(jars.split(File.pathSeparator)).map(Path::of).toList();
  }
}
