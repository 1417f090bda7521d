package io.horpca.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.horpca.io.SourceKind;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Opens reports in headless Chromium. Skipped where there is none on the PATH. */
class BrowserTest extends SparkTest {
  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          "--host-resolver-rules=MAP * ~NOTFOUND",
          "--enable-logging=stderr",
          "--dump-dom");

  @Test
  void everyChartIsDrawnAndLabelsStayText(@TempDir Path folder) throws Exception {
    String dom =
        open(Report.render(ReportInputs.table(jsc(), Grid.whole(ReportInputs.TABLE))), folder);

    // Two episodes and two spikes; then the spectra, the factors and the convergence.
    assertThat(count(dom, "<svg")).isEqualTo(2 + 2 + 4 + 4 + 2);
    assertThat(dom).contains("<title>&lt;script&gt;").doesNotContain("<b>&");
    assertThat(dom).contains("title=\"Outage, 15 Mar 2024, 00:00 to 15 Mar 2024, 11:00\"");
    assertThat(dom).containsPattern("<text[^>]*>12 °C</text>");
    assertThat(dom).containsPattern("<text[^>]*>3.4e38</text>");
    assertThat(dom).as("the interval").containsPattern("<(path|polygon)[^>]*fill=\"#b5dcf3\"");
  }

  @Test
  void everyFrameIsPainted(@TempDir Path folder) throws Exception {
    Grid grid = Grid.whole(Shape.of(6, 12, 16, 3));
    String dom = open(Report.render(ReportInputs.planted(jsc(), grid, SourceKind.VIDEO)), folder);
    assertThat(count(dom, "<canvas[^>]* width=\"16\" height=\"12\"")).isEqualTo(3 * 3);
  }

  private static long count(String dom, String pattern) {
    return Pattern.compile(pattern).matcher(dom).results().count();
  }

  /** Returns the page as its script left it, after checking that the console stayed empty. */
  private static String open(String html, Path folder) throws IOException, InterruptedException {
    Optional<Path> chromium = chromium();
    assumeTrue(chromium.isPresent(), "Chromium is absent");
    List<String> command = new ArrayList<>(List.of(chromium.orElseThrow().toString()));
    command.addAll(FLAGS);
    if ("root".equals(System.getProperty("user.name"))) {
      command.add("--no-sandbox"); // Chromium does not start as root without it.
    }
    command.add("--user-data-dir=" + folder.resolve("profile"));
    command.add(Files.writeString(folder.resolve("report.html"), html).toUri().toString());
    Path dom = folder.resolve("dom.html");
    Path log = folder.resolve("log.txt");
    Process browser =
        new ProcessBuilder(command)
            .redirectOutput(dom.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      assertThat(browser.waitFor(3, TimeUnit.MINUTES)).as("Chromium ends").isTrue();
    } finally {
      browser.destroyForcibly();
    }
    // Script errors, and any fetch that the page's policy had to stop, are logged there.
    assertThat(Files.readAllLines(log)).noneMatch(line -> line.contains(":CONSOLE"));
    String page = Files.readString(dom);
    return page.substring(0, page.indexOf("<footer>"));
  }

  private static Optional<Path> chromium() {
    return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
        .flatMap(
            folder ->
                Stream.of("chromium", "chromium-browser", "google-chrome")
                    .map(name -> Path.of(folder, name)))
        .filter(Files::isExecutable)
        .findFirst();
  }
}
