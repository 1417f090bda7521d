package io.horpca.io.table.write;

import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.Coverage;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.spark.Records;
import io.horpca.tensor.Block;
import io.horpca.tensor.FaultKind;
import io.horpca.tensor.SeriesGrid;
import io.horpca.tensor.Timeline;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Writes a CSV file with a row for each lasting fault and each outage. It takes one pass, after a
 * shuffle if the grid partitions time, and nothing reaches the driver.
 *
 * @param layout of a table with time, or of an array with a key for each mode, its time included
 */
public record EpisodesWriter(TableLayout layout, GroupKey group, Timeline time)
    implements Serializable {
  /** Writes the file, and returns any warnings. */
  public List<String> write(OutputTensors result, StoredFile file) throws IOException {
    ResultColumns cells = ResultColumns.of(layout, group);
    boolean hasVariable = cells.hasVariable();
    int groupColumns = group.fields().size();
    List<String> names = new ArrayList<>(cells.names().subList(0, groupColumns));
    keyModes().forEach(mode -> names.add(cells.names().get(groupColumns + mode)));
    if (hasVariable) {
      names.add("variable");
    }
    List<String> warnings = new ArrayList<>();
    ResultColumns.append(names, List.of("start", "end", "readings", "kind"), warnings);
    Records<AlignedBlocks> blocks =
        result
            .join(SeriesGrid.of(result.input().grid(), time), TensorKey.FAULT, TensorKey.COVERAGE)
            .records();
    CsvFile.write(
        file,
        names,
        blocks,
        (own, text) -> {
          while (own.hasNext()) {
            text.append(lines(own.next(), hasVariable));
          }
        });
    return warnings;
  }

  private IntStream keyModes() {
    return IntStream.range(0, layout.keys().size()).filter(mode -> !time.spans(mode));
  }

  private StringBuilder lines(AlignedBlocks blocks, boolean hasVariable) {
    Block input = blocks.input();
    Block faults = blocks.find(TensorKey.FAULT);
    Block coverage = blocks.find(TensorKey.COVERAGE);
    StringBuilder lines = new StringBuilder();
    SeriesGrid.forEachSeries(
        input.box(),
        time,
        (first, stride, length) -> {
          EpisodeScan scan = new EpisodeScan();
          // In an array, a place that never has a reading, such as land, is no sensor.
          boolean exists = layout.time() != null;
          for (int t = 0, offset = first; t < length; t++, offset += stride) {
            if (Double.isFinite(input.cells().get(offset))) {
              double code = faults == null ? 0 : faults.cells().get(offset);
              scan.reading(t, code == 0 ? FaultKind.SPIKE : FaultKind.ofCode(code));
              exists = true;
            } else if (Coverage.at(coverage, offset).exists()) {
              scan.missing(t);
            }
          }
          if (exists) {
            scan.finish()
                .forEach(span -> append(lines, input.box().coordinates(first), hasVariable, span));
          }
        });
    return lines;
  }

  private void append(
      StringBuilder lines, long[] series, boolean hasVariable, EpisodeScan.Span span) {
    lines.append(CsvFile.prefix(group));
    keyModes()
        .forEach(
            mode ->
                lines
                    .append(CsvFile.escape(layout.keys().get(mode).label(series[mode])))
                    .append(','));
    if (hasVariable) {
      lines.append(CsvFile.escape(layout.variable(series))).append(',');
    }
    lines
        .append(
            String.join(
                ",",
                label(span.first()),
                label(span.last()),
                Integer.toString(span.readings()),
                span.kind()))
        .append('\n');
  }

  private String label(int slot) {
    return layout.time() == null
        ? CsvFile.escape(layout.keys().get(time.firstMode()).label(slot))
        : layout.time().grid().label(slot);
  }
}
