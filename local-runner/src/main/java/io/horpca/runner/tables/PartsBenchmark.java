package io.horpca.runner.tables;

import io.horpca.linalg.Hashing;
import io.horpca.runner.cluster.Command;
import io.horpca.stats.Descriptive;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import org.apache.commons.io.file.PathUtils;

/**
 * The tool {@code local-runner/run.sh parts}. It times whole processes, file to file, on tables
 * whose cost must follow their rows: many small groups, and a grid that is almost empty.
 */
public final class PartsBenchmark {
  private static final double NOISE = 0.3;

  /** The share of the rows whose reading is left empty, and whose fill is scored. */
  private static final double EMPTY = 0.05;

  private static final int STATIONS_PER_BUILDING = 3;

  private final Path folder;

  private PartsBenchmark(Path folder) {
    this.folder = folder;
  }

  /** Prints a Markdown table. */
  public static void main(String[] args) throws IOException, InterruptedException {
    PartsBenchmark benchmark = new PartsBenchmark(Files.createTempDirectory("horpca-parts-"));
    try {
      System.out.printf("| Case | Rows | Seconds | RMSE of the fills |%n|---|---|---|---|%n");
      double one = benchmark.run("1 group", STATIONS_PER_BUILDING, 336, cell -> true, List.of());
      double many =
          benchmark.run(
              "200 groups",
              200 * STATIONS_PER_BUILDING,
              336,
              cell -> true,
              List.of("--group-by", "building"));
      double full = benchmark.run("40 devices, full", 40, 1440, cell -> true, List.of());
      double sparse =
          benchmark.run(
              "2,000 devices, 2% full",
              2000, 1440, cell -> Hashing.uniform(-2, cell) < 0.02, List.of());
      System.out.printf(
          Locale.ROOT,
          "%n| Measure | Value |%n|---|---|%n| 200 groups over one | %.2f |%n| Sparse over full | %.2f |%n",
          many / one,
          sparse / full);
    } finally {
      PathUtils.deleteDirectory(benchmark.folder);
    }
  }

  /** A level, a daily wave and a slow one. */
  private static double truth(int station, int hour) {
    return 20
        + 3 * Hashing.normal(1, station)
        + (4 + Hashing.normal(2, station)) * Math.sin(2 * Math.PI * hour / 24)
        + 2 * Hashing.normal(3, station) * Math.cos(2 * Math.PI * hour / 400);
  }

  /** Prints a case's row, and returns its seconds. */
  private double run(
      String name, int stations, int hours, IntPredicate hasRow, List<String> options)
      throws IOException, InterruptedException {
    Path input = write(stations, hours, hasRow);
    Path result = folder.resolve("result");
    long start = System.nanoTime();
    Command.embedded()
        .with("--driver-memory", "1g", "recover", "--input", input, "--output", result)
        .with("--modes", "station", "--time", "hour", "--period", "24", "--values", "value")
        .with("--step", "1", "--outputs", "table,factors")
        .with(options.toArray())
        .run(folder)
        .requireSuccess();
    double seconds = (double) (System.nanoTime() - start) / 1e9;
    List<String> rows = Files.readAllLines(result.resolve("table.csv"));
    double[] errors =
        rows.stream()
            .skip(1)
            .map(row -> row.split(",", -1))
            .filter(fields -> fields[5].equals("filled"))
            .mapToDouble(
                fields ->
                    Double.parseDouble(fields[4])
                        - truth(
                            Integer.parseInt(fields[1].substring(1)), Integer.parseInt(fields[2])))
            .toArray();
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %.1f | %.3f |%n",
        name,
        rows.size() - 1,
        seconds,
        Descriptive.rootMeanSquare(errors));
    PathUtils.deleteDirectory(result);
    return seconds;
  }

  private Path write(int stations, int hours, IntPredicate hasRow) throws IOException {
    Path file = folder.resolve("input.csv");
    try (BufferedWriter text = Files.newBufferedWriter(file)) {
      text.write("building,station,hour,value\n");
      for (int cell = 0; cell < stations * hours; cell++) {
        int station = cell / hours;
        if (hasRow.test(cell)) {
          double value = truth(station, cell % hours) + NOISE * Hashing.normal(0, cell);
          text.write(
              "b%s,s%s,%s,%s\n"
                  .formatted(
                      station / STATIONS_PER_BUILDING,
                      station,
                      cell % hours,
                      Hashing.uniform(-1, cell) < EMPTY ? "" : value));
        }
      }
    }
    return file;
  }
}
