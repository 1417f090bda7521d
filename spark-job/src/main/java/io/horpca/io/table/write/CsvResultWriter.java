package io.horpca.io.table.write;

import io.horpca.io.fs.StoredFile;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.write.ResultCells.Cell;
import io.horpca.spark.Records;
import java.io.IOException;
import java.io.Serializable;
import java.io.Writer;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Writes the cells of a result as one CSV file. */
final class CsvResultWriter implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int MAX_CACHED_FIELDS = 1 << 16;

  private final TableLayout layout;
  private final GroupKey group;
  private final String[] header;
  private final boolean hasVariable;

  CsvResultWriter(TableLayout layout, GroupKey group, ResultColumns columns) {
    this.group = group;
    this.layout = layout;
    header = columns.names().toArray(String[]::new);
    hasVariable = columns.hasVariable();
  }

  /** Writes the file, and returns any warnings. */
  List<String> write(Records<Cell> cells, StoredFile file) throws IOException {
    CsvFile.write(file, List.of(header), cells, this::writeLines);
    return warnings();
  }

  List<String> warnings() {
    List<String> formulas = CsvFile.formulas(layout, group);
    return formulas.isEmpty()
        ? List.of()
        : List.of(
            "In cells.csv an apostrophe comes before %s, so that no spreadsheet runs it as a formula; `output-format` parquet keeps labels as they are."
                .formatted(TableWarnings.list(formulas)));
  }

  void writeLines(Iterator<Cell> cells, Writer text) throws IOException {
    Map<String, String> fields = new HashMap<>();
    Map<Long, String> times = new HashMap<>();
    StringBuilder line = new StringBuilder(CsvFile.prefix(group));
    int prefixLength = line.length();
    while (cells.hasNext()) {
      Cell cell = cells.next();
      if (fields.size() + times.size() > MAX_CACHED_FIELDS) {
        fields.clear();
        times.clear();
      }
      line.setLength(prefixLength);
      for (int key = 0; key < layout.keys().size(); key++) {
        String label = layout.keys().get(key).label(cell.coordinates[key]);
        line.append(fields.computeIfAbsent(label, CsvFile::escape)).append(',');
      }
      if (layout.time() != null) {
        line.append(
                times.computeIfAbsent(layout.slot(cell.coordinates), layout.time().grid()::label))
            .append(',');
      }
      if (hasVariable) {
        line.append(fields.computeIfAbsent(layout.variable(cell.coordinates), CsvFile::escape))
            .append(',');
      }

      appendNumbers(line, cell.observed, cell.lowRank, cell.repaired);
      line.append(cell.status).append(',');
      appendNumbers(line, cell.lower, cell.upper);
      text.append(line.append(cell.fault == null ? "" : cell.fault).append('\n'));
    }
  }

  private static void appendNumbers(StringBuilder line, double... values) {
    for (double value : values) {
      line.append(Double.isNaN(value) ? "" : Double.toString(value)).append(',');
    }
  }
}
