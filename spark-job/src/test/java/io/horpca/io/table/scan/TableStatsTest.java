package io.horpca.io.table.scan;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.horpca.io.table.base.Field;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.TableLayout;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TableStatsTest {
  @Test
  void refusesMoreLabelsThanTheLimit() {
    TableStats stats =
        new TableStats(
            new ColumnRoles(
                List.of(Field.text("uuid", Field.Kind.TEXT)),
                null,
                List.of(0),
                List.of(),
                List.of(),
                Map.of(),
                List.of()));
    String[][] labels = {
      IntStream.rangeClosed(0, TableLayout.MAX_LABELS)
          .mapToObj(Integer::toString)
          .toArray(String[]::new)
    };
    RowBatch batch =
        new RowBatch(0, new long[0], labels, new int[1][0], new double[0][], new ParseErrors(0));
    assertThatThrownBy(() -> stats.add(batch)).hasMessageContainingAll("'uuid'", "1000000");
  }
}
