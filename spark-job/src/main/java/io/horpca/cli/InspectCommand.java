package io.horpca.cli;

import static io.horpca.cli.ConsoleOutput.joined;
import static io.horpca.cli.ConsoleOutput.row;

import io.horpca.Horpca;
import io.horpca.Inspection;
import io.horpca.Options;
import io.horpca.io.fs.ByteCounts;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = InspectCommand.NAME,
    header =
        "Show an input's shape and missing cells, and the blocks, memory and disk that it needs.",
    description = {
      "",
      "Reads the input, a few times if it is large enough for factors alone, and writes nothing. Takes the input, model and execution options of recover, or the job's --config file.",
      ""
    })
final class InspectCommand implements Runnable {
  static final String NAME = "inspect";

  private final Session session;

  @Mixin final InputFlags input = new InputFlags();
  @Mixin final SolverFlags model = new SolverFlags();
  @Mixin final ConfigFile config = new ConfigFile();

  InspectCommand(Session session) {
    this.session = session;
  }

  @Override
  public void run() {
    Options options = model.builder().build();
    Inspection inspection = Horpca.inspect(input.tensor(session), options);
    ConsoleOutput.warn(inspection.warnings(), session);
    PrintWriter out = session.out();
    row(out, "Format", inspection.format());
    row(out, "Shape", joined(inspection.shape(), " x "));
    row(out, "Modes", joined(inspection.modes(), ", "));
    printColumns(out, inspection.columns());
    row(
        out,
        "Missing",
        ConsoleOutput.missing(inspection.shape(), inspection.observed(), inspection.emptyCells()));
    if (inspection.factored()) {
      row(out, "Path", "factored; add --svd sketch to see what ADAL needs");
    }
    row(out, "Blocks", inspection.blocks() + " of " + joined(inspection.blockShape(), " x "));
    row(
        out,
        "Memory",
        ByteCounts.format(inspection.memoryBytes())
            + " in "
            + inspection.precision()
            + " precision");
    row(
        out,
        "Spill",
        inspection.spillBytes() == 0
            ? "none"
            : ByteCounts.format(inspection.spillBytes()) + " to local disks");
    row(out, "Checkpoints", "up to " + ByteCounts.format(inspection.checkpointBytes()));
    row(
        out,
        "Output",
        ByteCounts.format(inspection.tensorBytes()) + " for each tensor, uncompressed");
    row(out, "Suggested", inspection.suggestion());
  }

  private static void printColumns(PrintWriter out, Map<String, String> roles) {
    Map<String, List<String>> byRole = new LinkedHashMap<>();
    roles.forEach((name, role) -> byRole.computeIfAbsent(role, r -> new ArrayList<>()).add(name));
    Map<String, String> headings = Map.of("key", "Keys", "time", "Time", "reading", "Readings");
    byRole.forEach(
        (role, names) ->
            row(
                out,
                headings.getOrDefault(role, "Left out"),
                joined(names, ", ")
                    + (headings.containsKey(role) ? "" : role.replaceFirst(".*?: (.*)", " ($1)"))));
  }
}
