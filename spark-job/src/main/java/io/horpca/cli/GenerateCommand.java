package io.horpca.cli;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.output.SampleData;
import java.io.IOException;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.spark.api.java.JavaSparkContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "generate",
    header = "Make a synthetic tensor of any size with its truth, or a sample table or clip.",
    description = {
      "",
      "  generate --output planted --shape 50,50,20 --ranks 5,5,5 --corrupt 0.1 --observe 0.7",
      ""
    })
final class GenerateCommand implements Callable<Integer> {
  enum Kind {
    TENSOR,
    SENSORS,
    CLIP;

    @Override
    public String toString() {
      return OptionNames.of(this);
    }
  }

  private final Session session;

  @Spec CommandSpec spec = CommandSpec.create(); // Picocli injects this command's own.

  @Option(names = "--output", required = true, paramLabel = "DIR", description = "The folder.")
  String folder = "";

  @Option(
      names = "--kind",
      paramLabel = "KIND",
      description =
          "tensor (the default: input.npy and truth.npy), sensors (sensors.csv) or clip (clip.mp4).")
  Kind kind = Kind.TENSOR;

  @Mixin final SyntheticFlags synthetic = new SyntheticFlags();

  @Option(names = "--seed", paramLabel = "N", description = "Default: 0.")
  long seed;

  @Option(names = "--overwrite", description = "Replace what an earlier run left in the folder.")
  boolean overwrite;

  @Mixin final ConfigFile config = new ConfigFile();

  GenerateCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    SampleData sample = sample(); // First, so that bad options are refused before Spark starts.
    JavaSparkContext spark = session.spark();
    session.progress().beginQuietly("generating");
    double seconds = sample.publish(spark, folder, overwrite);
    String took = String.format(Locale.ROOT, " in %.1f s", seconds);
    ConsoleOutput.row(session.out(), "Generated", session.secrets().redact(folder) + took);
    return 0;
  }

  private SampleData sample() {
    return switch (kind) {
      case TENSOR -> synthetic.sample(seed);
      case SENSORS -> {
        requireNoTensorFlagExcept(Set.of());
        yield SampleData.sensors(seed);
      }
      case CLIP -> {
        requireNoTensorFlagExcept(Set.of("--shape"));
        yield SampleData.clip(synthetic.shape, seed);
      }
    };
  }

  private void requireNoTensorFlagExcept(Set<String> usable) {
    Set<String> tensorFlags =
        CommandSpec.forAnnotatedObject(new SyntheticFlags()).optionsMap().keySet();
    for (OptionSpec given : spec.commandLine().getParseResult().matchedOptions()) {
      String name = given.longestName();
      require(
          usable.contains(name) || !tensorFlags.contains(name),
          "--kind %s cannot use %s; leave it out, or use --kind tensor.",
          kind,
          name);
    }
  }
}
