package io.horpca.pipeline.summary;

import static io.horpca.tensor.BadInputException.require;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.VersionedJson;
import io.horpca.pipeline.commit.OutputFolder;
import io.horpca.pipeline.domain.Rules;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.solver.Iteration;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * {@code summary.json}, whose fields {@code docs/results.md} explains. Users' scripts read them:
 * add fields, but rename and remove none.
 */
public record RunSummary(
    int formatVersion,
    String release,
    String model,
    String status,
    String inputFormat,
    List<Long> shape,
    List<String> modes,
    long observed,
    long emptyCells,
    long outliers,
    List<Integer> ranks,
    int iterations,
    @Nullable Integer resumedFrom,
    long shuffleBytes,
    Seconds seconds,
    List<String> warnings,
    @Nullable HeldOutSummary heldOut,
    Map<String, String> options,
    Map<String, Object> settings,
    @Nullable Rules rules,
    Map<Integer, List<String>> routes,
    List<Iteration> history) {
  /** The name of the file. */
  public static final String FILE = "summary.json";

  /** The status of a solve that met its stopping rule. */
  public static final String CONVERGED = "converged";

  /** The status of a solve that ran out of iterations. */
  public static final String ITERATION_LIMIT = "iteration-limit";

  /** The time spent in each phase. */
  public record Seconds(double read, double solve, double write) {
    /** Rounds to the millisecond. */
    public Seconds {
      read = rounded(read);
      solve = rounded(solve);
      write = rounded(write);
    }

    private static double rounded(double seconds) {
      return Math.rint(seconds * 1e3) / 1e3;
    }
  }

  /** Copies the lists that the API hands out. */
  public RunSummary {
    shape = List.copyOf(shape);
    modes = List.copyOf(modes);
    ranks = List.copyOf(ranks);
    warnings = List.copyOf(warnings);
  }

  /**
   * Returns the text of the file. Whichever front end ran, its warnings name options by their
   * flags, so that the file does not depend on who wrote it.
   */
  public String toJson() {
    ObjectNode document = VersionedJson.tree(this);
    ArrayNode spelled = document.putArray("warnings");
    warnings.forEach(warning -> spelled.add(OptionNames.asFlags(warning)));
    return VersionedJson.text(document);
  }

  /** Returns the rules that were in force. The first release stored none. */
  public Rules rulesOrNone() {
    return rules == null ? Rules.NONE : rules;
  }

  /** Writes the file into a folder. */
  public void write(FileSystem files, Path folder) throws IOException {
    FileTree.writeText(files, new Path(folder, FILE), toJson());
  }

  /** Reads the summary of the result that an option names, or refuses a folder that holds none. */
  public static RunSummary read(FileSystem files, String option, Path folder) throws IOException {
    Path file = new Path(folder, FILE);
    require(
        files.exists(new Path(folder, OutputFolder.SUCCESS)) && files.exists(file),
        "%s %s holds no result (no %s and %s); name the `output` of a finished run.",
        option,
        folder,
        FILE,
        OutputFolder.SUCCESS);
    return VersionedJson.read(files, file, RunSummary.class);
  }
}
