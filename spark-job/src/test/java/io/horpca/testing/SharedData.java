package io.horpca.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Real data sets, which lie in {@code ../shared/data} beside the checkout when they are at hand.
 */
public final class SharedData {
  private SharedData() {}

  /** Returns the absolute path of a file or folder of the data, or skips the calling test. */
  public static Path path(String name) {
    Path path = checkout().resolveSibling("shared").resolve("data").resolve(name);
    assumeTrue(Files.exists(path), () -> path + " is absent");
    return path;
  }

  /** Returns the root of the checkout, whichever module the tests were started in. */
  public static Path checkout() {
    Path here = Path.of("").toAbsolutePath();
    return Files.isDirectory(here.resolve("spark-job")) ? here : here.getParent();
  }
}
