package io.horpca.runner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.horpca.runner.cluster.Checkout;
import io.horpca.runner.cluster.ChildProcess;
import io.horpca.runner.cluster.Command;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the wheel, installs it outside the checkout, and runs its tests on real PySpark. */
class PythonIT {
  private static final @Nullable String CHOSEN = System.getenv("HORPCA_PYTHON");
  private static final String PYTHON = CHOSEN == null ? "python3" : CHOSEN;

  @TempDir Path folder;

  @Test
  void theInstalledWheelPassesItsTests() throws Exception {
    Command python =
        Command.of("env", "-u", "SPARK_HOME", PYTHON).setting("PYTHONDONTWRITEBYTECODE", 1);
    assumeTrue(
        CHOSEN != null || python.with("-c", "import pyspark, pytest").run(folder).exitCode() == 0,
        "python3 has no PySpark and pytest; name a Python that has them in HORPCA_PYTHON");

    Command.of(Checkout.resolve("local-runner/scripts/build-wheel.sh"), folder)
        .run(folder)
        .requireSuccess();
    String wheel = "horpca==" + System.getProperty("horpca.version");
    python
        .with(
            "-m",
            "pip",
            "install",
            "--no-index",
            "--no-deps",
            "--find-links",
            ".",
            "--target",
            "site",
            wheel)
        .run(folder)
        .requireSuccess();
    assertThat(folder.resolve("site/horpca/py.typed")).exists();

    ChildProcess tests =
        python
            .setting("PYTHONPATH", folder.resolve("site"))
            .setting("SPARK_LOCAL_IP", "127.0.0.1")
            .with("-m", "pytest", "-p", "no:cacheprovider", "--basetemp", folder.resolve("tests"))
            .with(Checkout.resolve("spark-job/src/test/python"))
            .run(folder);
    assertThat(tests.exitCode()).as(tests.output()).isZero();
  }
}
