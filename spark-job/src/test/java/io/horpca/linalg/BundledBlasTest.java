package io.horpca.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class BundledBlasTest {
  private static final Path JDK = Path.of(System.getProperty("java.home"));

  /** Spark loads Netty's and its codecs' libraries when it likes. A JVM loads its BLAS once. */
  @Test
  void loadsWithOneThreadWhileOtherLibrariesAreLoading(@TempDir Path folder) throws Exception {
    Path output = folder.resolve("output.txt");
    ProcessBuilder builder =
        new ProcessBuilder(
            JDK.resolve("bin/java").toString(), Race.class.getName(), folder.toString());
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    builder.environment().put("OPENBLAS_NUM_THREADS", "2");
    Process race = builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
    try {
      assertThat(race.waitFor(1, TimeUnit.MINUTES)).as("the JVM is not deadlocked").isTrue();
    } finally {
      race.destroyForcibly().waitFor();
    }
    assertThat(Files.readAllLines(output)).contains("native true, threads 1");
  }

  /** Loads the BLAS in one thread, and copies of an empty library in another. */
  static final class Race {
    private Race() {}

    public static void main(String[] args) throws IOException {
      Loader.load(openblas_nolapack.class); // The slow part, which would take thousands of copies.
      CompletableFuture<Boolean> isNative = CompletableFuture.supplyAsync(Blas::isNative);
      for (int copy = 0; !isNative.isDone(); copy++) {
        Path library = Path.of(args[0], copy + ".so");
        System.load(Files.copy(JDK.resolve("lib/libsyslookup.so"), library).toString());
      }
      int threads = new IntPointer(Loader.addressof("blas_cpu_number")).get();
      System.out.println("native " + isNative.join() + ", threads " + threads);
    }
  }
}
