package io.horpca.report;

import io.horpca.decompose.CpDecomposition;
import io.horpca.decompose.HosvdResult;
import io.horpca.io.SourceKind;
import io.horpca.linalg.Matrix;
import io.horpca.report.page.Chart;
import io.horpca.report.page.Chart.Scale;
import io.horpca.report.page.Chart.Series;
import io.horpca.report.page.Chart.Style;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.stream.IntStream;

/** Each mode's spectrum with the chosen rank, and the leading CP or Tucker loadings. */
record FactorsSection(Labelling labels, SolverDetails run) implements Section {
  private static final int MAX_MODES = 8;
  private static final int MAX_POINTS = 400;
  private static final int MAX_COMPONENTS = 4;
  private static final int VALUES_PAST_RANK = 12;

  /** With more points than this, loadings get the page's whole width and a zoom. */
  private static final int MAX_POINTS_WITHOUT_ZOOM = 250;

  /**
   * Smaller fractions of the largest value are float32 rounding error, and would stretch the
   * logarithmic axis.
   */
  private static final double MIN_RELATIVE_VALUE = 1e-8;

  @Override
  public void writeTo(Page page) {
    HosvdResult hosvd = run.decomposition();
    List<Integer> modes =
        IntStream.range(0, hosvd.factors().size())
            .filter(
                mode ->
                    hosvd.factors().get(mode).rows() > 1 && hosvd.spectra().get(mode).get(0) > 0)
            .limit(MAX_MODES)
            .boxed()
            .toList();
    if (modes.isEmpty()) {
      return;
    }
    page.heading("Spectra and ranks");
    page.note(
        "The singular values of the low-rank tensor along each mode. A sharp drop after the rank"
            + " means that a few patterns explain the data.");
    page.charts(modes.stream().map(this::spectrum).toList());

    CpDecomposition cp = run.cp();
    page.heading(cp == null ? "Tucker factors" : "CP loadings");
    page.note(
        cp == null
            ? "The strongest patterns along each mode."
            : "The strongest of %s components, which together miss the low-rank tensor by %s%%."
                .formatted(cp.weights().size(), Formatting.number(100 * cp.error(), 2)));
    List<Matrix> loadings = cp == null ? hosvd.factors() : cp.loadings();
    page.charts(modes.stream().map(mode -> loadings(mode, loadings.get(mode))).toList());
  }

  private Chart spectrum(int mode) {
    List<Double> values = run.decomposition().spectra().get(mode);
    int rank = run.decomposition().ranks().get(mode);
    int kept = Math.min(rank, values.size());
    return Chart.of(
        run.factorName(mode) + ": rank " + rank,
        "component",
        "share of the largest value",
        Scale.LOG,
        List.of(
            values("Kept", Style.MARKED, values, 0, kept),
            values(
                "Dropped",
                Style.FAINT,
                values,
                kept,
                Math.min(values.size(), rank + VALUES_PAST_RANK))));
  }

  private static Series values(String name, Style style, List<Double> values, int from, int to) {
    List<Integer> shown = Chart.evenlySpaced(to - from, MAX_POINTS);
    return new Series(
        name,
        style,
        shown.stream().map(i -> from + i + 1.0).toList(),
        shown.stream()
            .map(i -> Math.max(MIN_RELATIVE_VALUE, values.get(from + i) / values.get(0)))
            .toList());
  }

  private Chart loadings(int mode, Matrix factor) {
    List<Integer> rows = Chart.evenlySpaced(factor.rows(), MAX_POINTS);
    List<Double> x = IntStream.range(0, rows.size()).asDoubleStream().boxed().toList();
    Timeline time = labels.timeline();
    int addedModes = run.factorAxes().size() - labels.axes().size();
    boolean ordered =
        labels.kind() != SourceKind.TABLE || (time != null && time.spans(mode - addedModes));
    return new Chart(
        run.factorName(mode)
            + (rows.size() < factor.rows() ? ", at " + rows.size() + " even steps" : ""),
        run.factorName(mode),
        "loading",
        Scale.LINEAR,
        rows.stream()
            .map(row -> run.factorAxes().get(mode).label(row))
            .map(label -> Formatting.abbreviate(ordered ? Formatting.date(label) : label))
            .toList(),
        IntStream.range(0, Math.min(MAX_COMPONENTS, factor.columns()))
            .mapToObj(
                column ->
                    new Series(
                        Integer.toString(column + 1),
                        ordered ? Style.LINE : Style.BARS,
                        x,
                        rows.stream().map(row -> factor.get(row, column)).toList()))
            .toList(),
        rows.size() > MAX_POINTS_WITHOUT_ZOOM ? List.of(0, rows.size() - 1) : null);
  }
}
