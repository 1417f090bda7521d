package io.horpca.pipeline.output;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.result.TensorKey;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.options.OutputOptions;
import io.horpca.pipeline.summary.RunSummary;
import java.util.List;

/** The registry of outputs. A new output is one line here. */
final class OutputRegistry {
  /** In the order of writing. The report comes last, since it shows the others' warnings. */
  private static final List<NamedOutput> OUTPUTS =
      List.of(
          new TensorOutput(TensorKey.LOW_RANK),
          new TensorOutput(TensorKey.SPARSE),
          new TensorOutput(TensorKey.REPAIRED),
          new MaskOutput(),
          new IntervalOutput(),
          new TableOutput(),
          new ComponentsOutput(),
          new EpisodesOutput(),
          new EventsOutput(),
          new FactorsOutput(),
          new ReportOutput());

  private OutputRegistry() {}

  /** Returns the names of all outputs. */
  static List<String> names() {
    return OUTPUTS.stream().map(NamedOutput::name).toList();
  }

  /** Tells whether a run could create a file or folder of this name in its result. */
  static boolean isResultFile(String name) {
    return name.equals(RunSummary.FILE)
        || OUTPUTS.stream().anyMatch(output -> name.matches(output.fileNames()));
  }

  /**
   * Returns the outputs to write. Refuses those that the request cannot give, and options that no
   * output would show.
   */
  static List<NamedOutput> select(RunRequest request, OutputOptions options) {
    List<NamedOutput> selected =
        OUTPUTS.stream()
            .filter(o -> options.outputs() == null ? o.isDefault(request) : options.names(o.name()))
            .toList();
    selected.forEach(output -> output.requireAvailable(request));
    List<String> names = selected.stream().map(NamedOutput::name).toList();
    require(
        request.options().decomposition().cpRank() == null
            || names.contains(FactorsOutput.NAME)
            || names.contains(ReportOutput.NAME),
        "`cp-rank` would show in no output; add factors to `outputs`.");
    return selected;
  }

  /** Returns those of the selected outputs that suit the opened input, or refuses a named one. */
  static List<NamedOutput> narrow(
      List<NamedOutput> selected, RunConfig config, OutputOptions options) {
    List<NamedOutput> narrowed =
        selected.stream().filter(o -> options.outputs() != null || o.isDefaultFor(config)).toList();
    narrowed.forEach(output -> output.requireAvailableFor(config));
    return narrowed;
  }
}
