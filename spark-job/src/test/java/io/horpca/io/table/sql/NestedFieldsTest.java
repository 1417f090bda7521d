package io.horpca.io.table.sql;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class NestedFieldsTest extends TableTest {
  private static final String LINES =
      """
      {"meta":{"site":"Zürich","at":"2024-03-13T00:00Z"},"p":{"air":{"t":1.5},"a.b":7},"tags":[1]}
      {"meta":{"site":"Zürich","at":"2024-03-13T01:00Z"},"p":{"air":{"t":2.5}}}
      """;
  private static final List<String> READINGS =
      List.of(
          "Zürich 2024-03-13T00:00:00Z p.a.b 7.0",
          "Zürich 2024-03-13T00:00:00Z p.air.t 1.5",
          "Zürich 2024-03-13T01:00:00Z p.air.t 2.5");

  @Test
  void theFieldsOfObjectsAndStructsAreColumns() throws IOException {
    Path json = file("nested.jsonl", LINES);
    TensorSource source = open(json);
    assertThat(readings(source)).isEqualTo(READINGS);
    assertThat(roles(source))
        .isEqualTo(
            "meta.site=key, meta.at=time, p.a.b=reading, p.air.t=reading, tags=left out: no number or label");
    String parquet = folder.resolve("nested.parquet").toString();
    SparkSessions.getOrCreate(jsc()).read().json(json.toString()).write().parquet(parquet);
    assertThat(readings(open(parquet, "values=p.air.t"))).isEqualTo(READINGS.subList(1, 3));
  }

  @Test
  void readsJsonAsPeopleSaveIt() throws IOException {
    String loose = "```json\n// Exported\n[\n" + LINES.replace("}\n", ",\n},\n") + "]\n```\n";
    assertThat(readings(open(Files.write(folder.resolve("loose.json"), loose.getBytes(UTF_16)))))
        .isEqualTo(READINGS);
    assertThat(errorMessage(file("cut.jsonl", LINES + "{\"meta\":")))
        .contains("cut.jsonl", "at line");
  }
}
