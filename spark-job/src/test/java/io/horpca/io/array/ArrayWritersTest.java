package io.horpca.io.array;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.registry.Writers;
import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArrayWritersTest extends ArrayTest {
  @ParameterizedTest
  @CsvSource({"orc, orc", "jsonl, json"})
  void anArrayIsWrittenAsARowForEachCell(String format, String source) throws IOException {
    write(open(fixture("fortran.npy")), format, folder);
    List<Row> rows =
        session()
            .read()
            .format(source)
            .load(folder + "/cells." + format)
            .selectExpr("double(20 * mode_0 + 5 * mode_1 + mode_2)", "low_rank")
            .collectAsList();
    assertThat(rows).allMatch(row -> row.getDouble(0) == row.getDouble(1));
    assertThat(rows.stream().mapToDouble(row -> row.getDouble(1)).sorted().toArray())
        .isEqualTo(counting(60));
  }

  @Test
  void anUnknownFormatIsRefusedWithTheChoices() {
    assertBadInput(() -> Writers.of(open(fixture("fortran.npy")), "xlsx"))
        .endsWith("use npy, npz, zarr, zarr3, netcdf, parquet, orc, csv, jsonl or delta.");
  }
}
