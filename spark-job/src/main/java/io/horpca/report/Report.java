package io.horpca.report;

import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Timeline;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Renders {@code report.html}: the summary first, then the details.
 *
 * <p>It takes a pass for an {@link OutlierScan}, and then reads the blocks that hold its {@link
 * Excerpts}. Neither shuffles a cell. Every section shows a fixed number of rows, points or pixels
 * at most, so neither the page (under 5 MB) nor the driver's memory grows with the tensor.
 */
public final class Report {
  static final int MAX_TITLE_LENGTH = 300;

  private Report() {}

  /** Returns the page. */
  public static String render(ReportInput run) {
    return render(run, null);
  }

  /** Returns the page, by way of the same solution's computed tensors if it has such. */
  public static String render(ReportInput run, @Nullable ComputedTensors computed) {
    BlockTensor input = run.input();
    int partitions = input.blocks().getNumPartitions();
    BlockTensor lowRank = run.solution().lowRank().reblock(input.grid(), partitions);
    BlockTensor sparse = run.solution().sparse().reblock(input.grid(), partitions);
    List<Grouping> groupings = Grouping.of(run);
    OutlierScan scan =
        computed == null ? OutlierScan.of(input, sparse, groupings) : computed.scan();

    Excerpts excerpts = new Excerpts();
    Timeline time = run.sensorTimeline();
    List<Section> sections =
        List.of(
            new SummarySection(run, scan.outliers()),
            time == null
                ? new SlicesSection(run, groupings, scan, excerpts)
                : new SensorsSection(run, time, groupings.get(0), scan, excerpts),
            new LargestOutliersSection(run, scan, excerpts),
            new WorstGroupsSection(run, groupings, scan, excerpts),
            new FactorsSection(run),
            new ProvenanceSection(run));
    if (computed == null) {
      excerpts.fetch(input, lowRank, sparse);
    } else {
      excerpts.fetch(input.grid(), computed.cells());
    }

    Page page = new Page("Recovery of " + Formatting.abbreviate(run.title(), MAX_TITLE_LENGTH));
    sections.forEach(section -> section.writeTo(page));
    return page.html();
  }
}
