package io.horpca;

import io.horpca.decompose.Decomposition;
import io.horpca.io.TensorSource;
import io.horpca.report.Report;
import io.horpca.report.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Tells the report of an outcome. */
final class ReportPage {
  static final String FILE = "report.html";

  private static final Set<String> FOOTAGE = Set.of("video", "frames");

  private ReportPage() {}

  /** Returns the page, after a few passes over the tensors. */
  static String of(Outcome outcome, List<String> warningsOfWriting) {
    Recipe recipe = outcome.plan().recipe();
    TensorSource source = outcome.plan().source();
    Decomposition decomposition = outcome.decomposition(); // Before its warnings are asked for.
    Map<String, String> given = outcome.given();
    return Report.render(
        new Subject(
            given.getOrDefault("input", ""),
            kind(source),
            outcome.loaded().data(),
            outcome.loaded().census(),
            outcome.solution(),
            source.axes(),
            outcome.plan().time(),
            source.scaling().orElse(null),
            decomposition,
            outcome.cp(),
            recipe.model(),
            outcome.warnings(warningsOfWriting),
            recipe.input().isStored() ? command(recipe.command(), given) : List.of()));
  }

  private static Subject.Kind kind(TensorSource source) {
    if (source.layout().isPresent()) {
      return Subject.Kind.TABLE;
    }
    return FOOTAGE.contains(source.format()) ? Subject.Kind.VIDEO : Subject.Kind.ARRAY;
  }

  private static List<String> command(String name, Map<String, String> options) {
    List<String> words = new ArrayList<>(List.of(name));
    options.forEach((option, value) -> words.addAll(List.of("--" + option, value)));
    words.addAll(List.of("--output", "DIR"));
    return words;
  }
}
