package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.result.Unscaling;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.report.sensors.SensorTable;
import io.horpca.report.sensors.SensorsStory;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Renders {@code report.html}: first what happened to the data, and last how that was computed.
 *
 * <p>It takes a pass to find what is worth showing, and then reads the blocks that hold those
 * excerpts. Every section shows a fixed number of rows, points or pixels at most, so neither the
 * page (under 5 MB) nor the driver's memory grows with the tensor.
 */
public final class Report {
  private Report() {}

  /** Returns the page. */
  public static String render(ReportInput run) {
    return render(run, null);
  }

  /** Returns the page, by way of the same solution's computed tensors if it has such. */
  public static String render(ReportInput run, @Nullable ComputedTensors computed) {
    Timeline time = run.labels().timeline();
    TimeGrid slots = run.labels().slots();
    Page page =
        time != null && slots != null ? ofSensors(run, time, slots) : ofArray(run, computed);
    new FillErrors(run).writeTo(page);
    page.warnings();
    page.appendix(
        () -> {
          new ProvenanceSection(run).writeTo(page);
          new FactorsSection(run.labels(), run.solver()).writeTo(page);
        });
    return page.html();
  }

  private static Page ofSensors(ReportInput run, Timeline time, TimeGrid slots) {
    Labelling labels = run.labels();
    SensorsStory story =
        new SensorsStory(
            new SensorTable(
                run.result(), labels.axes(), time, slots, labels.scaling(), labels.units()));
    Page page = new Page("Sensor report", run.title(), story.facts(), run.warnings());
    new SummarySection(run).writeSensors(page, story);
    story.writeTo(page);
    return page;
  }

  private static Page ofArray(ReportInput run, @Nullable ComputedTensors computed) {
    OutputTensors result = run.result();
    BlockTensor input = result.input();
    int partitions = input.blocks().getNumPartitions();
    BlockTensor sparse = result.sparse().reblock(input.grid(), partitions);
    List<Grouping> groupings = Grouping.of(run.shape(), run.labels());
    // Outliers are ranked against the spread of their own variable.
    BlockTensor scaled =
        Unscaling.invert(sparse, TensorKey.Kind.DIFFERENCE, run.labels().scaling());
    OutlierScan scan =
        computed == null ? OutlierScan.of(input, scaled, groupings) : computed.scan();

    Excerpts excerpts = new Excerpts();
    List<Section> sections =
        List.of(
            new SlicesSection(run, groupings, scan, excerpts),
            new WorstGroupsSection(run, groupings, scan, excerpts),
            new LargestOutliersSection(run, scan, excerpts));
    if (computed == null) {
      excerpts.fetch(
          input, result.get(TensorKey.REPAIRED).reblock(input.grid(), partitions), sparse);
    } else {
      excerpts.fetch(input.grid(), computed.cells());
    }

    boolean isVideo = run.labels().kind() == SourceKind.VIDEO;
    Page page =
        new Page(isVideo ? "Video report" : "Data report", run.title(), facts(run), run.warnings());
    new SummarySection(run).writeArray(page, scan.outliers());
    sections.forEach(section -> section.writeTo(page));
    return page;
  }

  /** Returns the variable, the range of time and the sizes, as far as the input names them. */
  private static List<String> facts(ReportInput run) {
    Labelling labels = run.labels();
    List<String> facts = new ArrayList<>();
    String variable = labels.variable(new long[run.shape().order()]);
    if (labels.scaling() == null && !variable.isEmpty()) {
      String unit = labels.unit(variable);
      facts.add(Formatting.abbreviate(variable) + (unit.isEmpty() ? "" : " in " + unit));
    }
    List<Integer> modes = IntStream.range(0, run.shape().order()).boxed().toList();
    for (int mode : modes) {
      if (labels.isTime(mode) && !labels.axes().get(mode).labels().isEmpty()) {
        facts.add(labels.label(mode, 0) + " to " + labels.label(mode, run.shape().size(mode) - 1));
      }
    }
    boolean isNamed = modes.stream().anyMatch(mode -> !labels.name(mode).startsWith("mode "));
    facts.add(
        modes.stream()
                .map(mode -> Formatting.count(run.shape().size(mode)))
                .collect(Collectors.joining(" × "))
            + (isNamed
                ? modes.stream().map(labels::name).collect(Collectors.joining(", ", " (", ")"))
                : " cells"));
    return facts;
  }
}
