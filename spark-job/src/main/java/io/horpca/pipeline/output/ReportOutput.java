package io.horpca.pipeline.output;

import io.horpca.decompose.HosvdResult;
import io.horpca.io.OutputTensors;
import io.horpca.io.SourceKind;
import io.horpca.io.TensorKey;
import io.horpca.io.TensorSource;
import io.horpca.io.Unscaling;
import io.horpca.io.fs.FileTree;
import io.horpca.model.Diagnostics;
import io.horpca.model.Solution;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.report.ComputedTensors;
import io.horpca.report.Report;
import io.horpca.report.ReportInput;
import io.horpca.tensor.Scaling;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;

/** The HTML report, which takes a pass over the tensors unless another one can serve. */
final class ReportOutput implements NamedOutput {
  static final String NAME = "report";

  private static final String FILE = "report.html";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String fileNames() {
    return Pattern.quote(FILE);
  }

  @Override
  public OutputTensors observe(SolvedRun run, OutputTensors tensors) {
    ComputedTensors computed = run.computedTensors();
    return computed == null ? tensors : tensors.with(TensorKey.SPARSE, computed.sparse());
  }

  @Override
  public void write(SolvedRun run, StagingFolder staging) throws IOException {
    staging.phase().rename("reporting");
    Path file = new Path(staging.path(), FILE);
    FileTree.writeText(staging.storage().fileSystem(file), file, render(run, staging.warnings()));
  }

  private static String render(SolvedRun run, List<String> writeWarnings) {
    RunRequest request = run.config().request();
    TensorSource source = run.config().source();
    HosvdResult decomposition = run.decomposition(); // First, since it may add warnings.
    Map<String, String> given = request.givenOptions();
    return Report.render(
        new ReportInput(
            given.getOrDefault("input", ""),
            source.kind(),
            run.input().readings().standardized(),
            run.input().readings().stats(),
            run.input().readings().emptyCells(),
            displayed(run),
            source.axes(),
            run.config().encoded().shape().equals(source.shape())
                ? run.config().timeline()
                : source.timeline().orElse(null),
            source.scaling().orElse(null),
            decomposition,
            run.factorAxes(),
            run.cp(),
            request.modelName(),
            run.warnings(writeWarnings).stream().map(OptionNames::asFlags).toList(),
            request.commandLine()),
        run.computedTensors());
  }

  /** Returns the solution as the user gets it, in the source's scaling. It owns nothing. */
  private static Solution displayed(SolvedRun run) {
    TensorSource source = run.config().source();
    Solution solution = run.solution();
    if (source.kind() != SourceKind.TABLE
        && run.config().encoded().isIdentity()
        && solution.repairs().estimate() == null) {
      return solution; // Its slices are shown as the low-rank tensor, which saves two passes over
      // the state.
    }
    Scaling scaling = source.scaling().orElse(null);
    Diagnostics own = solution.diagnostics();
    return new Solution(
        Unscaling.invert(run.tensors().expected(), TensorKey.Kind.VALUE, scaling),
        Unscaling.invert(run.tensors().sparse(), TensorKey.Kind.DIFFERENCE, scaling),
        solution.trace(),
        new Diagnostics(own.settings(), own.warnings(), own.ranks(), run.heldOut()),
        () -> {});
  }
}
