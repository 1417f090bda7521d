package io.horpca.report;

import io.horpca.model.HeldOutError;
import io.horpca.model.HeldOutError.Errors;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.report.page.Page.Metric;
import io.horpca.report.page.PageTable;
import io.horpca.tensor.Scaling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The error to expect at filled cells, in each variable's own units. It is the root mean square at
 * held-out readings, as on the terminal.
 */
final class FillErrors implements Section {
  private static final int MAX_ROWS = 200;
  private static final int MAX_IN_SENTENCE = 3;

  private final Labelling labels;
  private final String baseline;
  private final Map<String, Errors> byVariable = new LinkedHashMap<>();

  FillErrors(ReportInput run) {
    labels = run.labels();
    HeldOutError heldOut = run.heldOut();
    Scaling scaling = labels.scaling();
    baseline = heldOut == null ? "" : heldOut.baseline();
    if (heldOut != null && scaling == null) {
      byVariable.put(labels.variable(new long[0]), heldOut.overall());
    } else if (heldOut != null && scaling != null) {
      for (int slice = 0; slice < heldOut.byVariable().size(); slice++) {
        byVariable.put(
            labels.axes().get(scaling.mode()).label(slice),
            heldOut.byVariable().get(slice).times(scaling.scales().get(slice)));
      }
    }
    byVariable.values().removeIf(errors -> errors.cells() == 0);
  }

  /** Returns the errors in words, unless there are none or many. */
  Optional<String> sentence() {
    if (byVariable.isEmpty() || byVariable.size() > MAX_IN_SENTENCE) {
      return Optional.empty();
    }
    List<String> errors =
        byVariable.entrySet().stream()
            .map(
                each ->
                    amount(each.getKey(), each.getValue().rootMeanSquare())
                        + (labels.scaling() == null
                            ? ""
                            : " in " + Formatting.abbreviate(each.getKey())))
            .toList();
    return Optional.of("Expect a filled value to be off by about " + Formatting.list(errors) + ".");
  }

  /** Returns the error as a headline figure, if there is just one. */
  Optional<Metric> metric() {
    return byVariable.entrySet().stream()
        .filter(each -> labels.scaling() == null)
        .map(each -> metric(labels.unit(each.getKey()), each.getValue()))
        .findFirst();
  }

  private static Metric metric(String unit, Errors errors) {
    String measure = "root mean square" + (unit.isEmpty() ? "" : ", in " + unit);
    return new Metric("Fill error", Formatting.error(errors.rootMeanSquare()), measure);
  }

  @Override
  public void writeTo(Page page) {
    page.heading("How far to trust the fills");
    if (byVariable.isEmpty()) {
      page.note("This run held no readings out to test its fills, so their error is not known.");
      return;
    }
    page.note(
        "Some readings were hidden, filled, and compared with their true values. The fill error is"
            + " the root mean square (RMS) of the differences. Beside it stands that of a simple"
            + " method: "
            + baseline
            + "."
            + (byVariable.size() > MAX_ROWS ? " summary.json has the other variables." : ""));
    PageTable table =
        new PageTable()
            .labels("Variable")
            .numbers("Fill error", "Simple method", "Readings hidden");
    byVariable.entrySet().stream()
        .limit(MAX_ROWS)
        .forEach(each -> table.row(row(each.getKey(), each.getValue())));
    page.table(table);
  }

  private List<String> row(String variable, Errors errors) {
    return List.of(
        variable.isEmpty() ? "all values" : Formatting.abbreviate(variable),
        amount(variable, errors.rootMeanSquare()),
        amount(variable, errors.baselineRootMeanSquare()),
        Formatting.count(errors.cells()));
  }

  private String amount(String variable, double error) {
    return Formatting.quantity(Formatting.error(error), labels.unit(variable));
  }
}
