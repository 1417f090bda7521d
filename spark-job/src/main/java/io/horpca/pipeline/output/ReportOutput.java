package io.horpca.pipeline.output;

import io.horpca.decompose.HosvdResult;
import io.horpca.io.fs.FileTree;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.model.Solution;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.report.ComputedTensors;
import io.horpca.report.Labelling;
import io.horpca.report.Report;
import io.horpca.report.ReportInput;
import io.horpca.report.SolverDetails;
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
    HosvdResult decomposition = run.decomposition(); // First, since it may add warnings.
    Map<String, String> given = request.givenOptions();
    Solution solution = run.solution();
    return Report.render(
        new ReportInput(
            given.getOrDefault("input", ""),
            Labelling.of(run.config().source()),
            run.tensors(),
            run.input().readings().stats(),
            run.input().readings().emptyCells(),
            run.heldOut(),
            new SolverDetails(
                request.modelName(),
                solution.trace(),
                solution.diagnostics().settings(),
                decomposition,
                run.factorAxes(),
                run.cp(),
                request.commandLine()),
            run.warnings(writeWarnings).stream().map(OptionNames::asFlags).toList()),
        run.computedTensors());
  }
}
