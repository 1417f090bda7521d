package io.horpca.cli;

import io.horpca.Fit;
import io.horpca.Summary;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "apply",
    header = "Clean new slices, such as today's readings, with an earlier run's factors.",
    description = {
      "",
      "  apply --fit clean/history --input today.parquet --output clean/today",
      "",
      "A table is read as the earlier one was, and its labels are matched by name.",
      "If it has time, the output also holds the updated fit, for the next run's --fit.",
      ""
    })
final class ApplyCommand implements Runnable {
  private final Session session;

  @Option(
      names = "--fit",
      required = true,
      paramLabel = "DIR",
      description = "The result of an earlier recover or apply, with its factors.")
  String fitFolder = "";

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description =
          "The mode along which the slices are new. Default: the one whose size differs, else"
              + " time, else 0.")
  @Nullable String mode;

  @Mixin final InputFlags input = new InputFlags();
  @Mixin final OutputFlags output = new OutputFlags();
  @Mixin final ConfigFile config = new ConfigFile();

  ApplyCommand(Session session) {
    this.session = session;
  }

  @Override
  public void run() {
    Fit stored = Fit.load(session.spark(), fitFolder);
    Fit fit = mode == null ? stored : stored.along(mode);
    Summary summary = fit.apply(input.tensor(session), output.output());
    ConsoleOutput.summarize(summary, output.folder, session);
  }
}
