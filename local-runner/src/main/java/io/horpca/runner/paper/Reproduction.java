package io.horpca.runner.paper;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.npy.Npy;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.report.page.Page;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Block;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The tool {@code local-runner/run.sh paper}. */
@Command(
    name = "paper",
    description = "Reruns the experiments of Goldfarb and Qin, and writes tables and plots.",
    showDefaultValues = true)
public final class Reproduction implements Callable<Integer> {
  private static final int[] AMINO_SHAPE = {5, 201, 61};

  @Option(names = "--output", description = "The folder for paper.html, paper.md and paper.csv.")
  private Path output = Path.of("target", "paper");

  @Option(names = "--amino", description = "The amino acid data, as a 5x201x61 .npy file.")
  private @Nullable Path amino;

  @Option(
      names = "--only",
      split = ",",
      description = "Any of observed-10, observed-25, corrupted, partly-low-rank and amino.")
  private List<String> only = new ArrayList<>();

  @Option(names = "--rows", description = "A regular expression for the rows to run, as 'S|C.*'.")
  private Pattern rows = Pattern.compile(".*");

  @Option(names = "--seed", description = "Draws the tensors and their damage.")
  private long seed = 1;

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  @SuppressWarnings("UnusedVariable") // Read by picocli.
  private boolean help;

  private Reproduction() {}

  /** Runs the tool. */
  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Reproduction()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      List<Experiment> experiments = chosen(spark);
      Files.createDirectories(output);
      List<ExperimentResults> all = new ArrayList<>();
      for (Experiment experiment : experiments) {
        ExperimentResults results =
            new ExperimentResults(experiment, experiment.withModelsMatching(rows).run(spark));
        System.out.print(results.markdown());
        all.add(results);
        write(all, output); // Each time, so that an interrupted run keeps what it has.
      }
      System.out.println("Tables and plots: " + output.resolve("paper.html"));
      return CommandLine.ExitCode.OK;
    } catch (BadInputException e) {
      System.err.println(e.getMessage());
      return CommandLine.ExitCode.USAGE;
    }
  }

  private List<Experiment> chosen(JavaSparkContext spark) throws IOException {
    Experiments paper = new Experiments(seed);
    List<Experiment> all = new ArrayList<>(paper.synthetic());
    if (amino != null) {
      require(Files.isRegularFile(amino), "--amino names %s, which is not a file.", amino);
      Block clean =
          Npy.read(new HadoopStorage(spark), new org.apache.hadoop.fs.Path(amino.toUri()));
      require(
          Arrays.equals(clean.box().extents(), AMINO_SHAPE),
          "%s has shape %s; give the amino data as (sample, emission, excitation), 5x201x61.",
          amino,
          Arrays.toString(clean.box().extents()));
      all.add(paper.amino(clean));
    }
    List<String> names = all.stream().map(Experiment::name).toList();
    require(
        names.containsAll(only),
        "--only is %s; choose among %s. The amino table needs --amino.",
        only,
        names);
    return all.stream().filter(each -> only.isEmpty() || only.contains(each.name())).toList();
  }

  static void write(List<ExperimentResults> all, Path folder) throws IOException {
    Page page =
        new Page("Reproduction", "Goldfarb and Qin's experiments, rerun", List.of(), List.of());
    page.note(ExperimentResults.LEGEND);
    StringBuilder markdown = new StringBuilder(ExperimentResults.LEGEND + "\n\n");
    StringBuilder csv = new StringBuilder(ExperimentResults.CSV_HEADER);
    for (ExperimentResults results : all) {
      results.writeTo(page);
      markdown.append(results.markdown());
      csv.append(results.csv());
    }
    Files.writeString(folder.resolve("paper.html"), page.html());
    Files.writeString(folder.resolve("paper.md"), markdown);
    Files.writeString(folder.resolve("paper.csv"), csv);
  }
}
