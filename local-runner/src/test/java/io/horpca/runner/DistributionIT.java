package io.horpca.runner;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.runner.cluster.Checkout;
import io.horpca.runner.cluster.ChildProcess;
import io.horpca.runner.cluster.Command;
import io.horpca.runner.cluster.PlantedCube;
import io.horpca.runner.cluster.SparkHome;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The distribution archive, unpacked far from the checkout in a folder with a space in its name.
 */
class DistributionIT {
  private static final String VERSION = System.getProperty("horpca.version");

  @TempDir static Path opt;
  private static Command submit;

  private final PlantedCube puzzle = new PlantedCube(24, 4);
  @TempDir Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    String name = "horpca-" + VERSION;
    Path archive = Checkout.resolve("local-runner/target/" + name + ".tar");
    Command.of("tar", "-xf", archive).run(opt).requireSuccess();
    Command.of("mv", name, "my tools").run(opt).requireSuccess();
    submit =
        Command.of(opt.resolve("my tools/submit.sh"))
            .setting("HORPCA_CACHE", opt.resolve("cache"))
            .setting("HORPCA_CDS", "off")
            .setting("HORPCA_SPARK", "embedded");
  }

  @Test
  void knowsItsVersion() throws Exception {
    assertThat(submit.with("--version").run(folder).output()).contains(VERSION);
  }

  @Test
  void runsWithoutASparkInstallation() throws Exception {
    recover(submit);
  }

  @Test
  void runsWithASparkInstallation() throws Exception {
    SparkHome home = SparkHome.spark3(folder.resolve("spark"));
    ChildProcess run =
        recover(
            submit
                .setting("HORPCA_SPARK", "auto")
                .setting("SPARK_HOME", home.folder())
                .setting("HORPCA_LOG", "info"));
    assertThat(run.errors()).contains("Running Spark version 3.5");
  }

  @Test
  void saysWhatItBundles() throws Exception {
    assertThat(Files.readString(opt.resolve("my tools/THIRD-PARTY.txt")))
        .contains("org.apache.spark:spark-core", "io.jhdf:jhdf", "Lesser General Public License");
    try (FileSystem jar = FileSystems.newFileSystem(opt.resolve("my tools/lib/horpca.jar"))) {
      assertThat(Files.readString(jar.getPath("META-INF/THIRD-PARTY.txt")))
          .contains("info.picocli:picocli", "org.bytedeco:ffmpeg", "OpenH264")
          .contains("fastexcel-reader", "aalto-xml", "stax2-api")
          .doesNotContain("org.apache.spark");
      assertThat(jar.getPath("META-INF/licenses/jhdf/LICENSE")).exists();
      assertThat(jar.getPath("LICENSE")).doesNotExist();
    }
  }

  private ChildProcess recover(Command command) throws Exception {
    Path input = puzzle.write(folder.resolve("in.npy"));
    ChildProcess run = command.with("recover", "--input", input, "--output", "out").run(folder);
    run.requireSuccess();
    assertThat(puzzle.error(folder.resolve("out"))).isLessThan(1e-2);
    return run;
  }
}
