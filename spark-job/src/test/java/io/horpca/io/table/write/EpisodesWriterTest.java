package io.horpca.io.table.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.registry.Writers;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.TableTest;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.FaultKind;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class EpisodesWriterTest extends TableTest {
  /** Two sensors from 02:00 on the first day. The first misses 10 to 15 and 20 to 24, and 31. */
  private TensorSource table() throws IOException {
    return open(
        csv(
            lines(
                "kind,fault,t,v",
                2 * 40,
                i -> {
                  int hour = 2 + i % 40;
                  boolean missing =
                      i < 40
                          && ((hour >= 10 && hour <= 15)
                              || (hour >= 20 && hour <= 24)
                              || hour == 31);
                  return "%s,x,%s,%s"
                      .formatted(
                          i < 40 ? "=a" : "b",
                          LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(hour),
                          missing ? "" : hour == 40 ? 99 : 1);
                })),
        "modes=kind,fault",
        "time=t",
        "period=1d");
  }

  @Test
  void faultsSpanGapsAndOnlyLongGapsAreOutagesOnAnyGrid() throws IOException {
    TensorSource source = table();
    double[] faults = new double[2 * 48];
    Arrays.fill(faults, 29, 34, FaultKind.STUCK.code());
    Arrays.fill(faults, 34, 36, FaultKind.SHIFT.code());
    for (Grid grid : List.of(Grid.whole(source.shape()), Grid.of(source.shape(), 1, 1, 1, 7))) {
      Path file = folder.resolve("episodes.csv");
      OutputTensors result =
          result(source, grid)
              .with(TensorKey.FAULT, BlockTensor.of(jsc(), grid, DenseBuffer.of(faults)));
      source
          .rows()
          .orElseThrow()
          .writeEpisodes(
              result, StoredFile.at(storage(), new org.apache.hadoop.fs.Path(file.toUri())));
      assertThat(Files.readAllLines(file))
          .containsExactly(
              "kind,fault,variable,start,end,readings,kind_result",
              "'=a,x,v,2024-01-01T10:00:00,2024-01-01T15:00:00,6,outage",
              "'=a,x,v,2024-01-02T05:00:00,2024-01-02T09:00:00,4,stuck",
              "'=a,x,v,2024-01-02T10:00:00,2024-01-02T11:00:00,2,shift");
    }
  }

  @Test
  void cellsTakeTheEstimateWithItsIntervalAndFault() throws IOException {
    TensorSource source = table();
    Grid grid = Grid.whole(source.shape());
    OutputTensors result =
        result(source, grid)
            .with(TensorKey.ESTIMATE, constant(grid, 3))
            .with(TensorKey.LOWER, constant(grid, 2))
            .with(TensorKey.UPPER, constant(grid, 5));
    Writers.of(source, "csv")
        .write(result, List.of(TensorKey.REPAIRED), new org.apache.hadoop.fs.Path(folder.toUri()));
    assertThat(Files.readAllLines(folder.resolve("cells.csv")))
        .hasSize(81)
        .contains(
            "kind,fault,time,variable,observed,low_rank,repaired,status,lower,upper,fault_result",
            "b,x,2024-01-01T10:00:00,v,1.0,0.0,1.0,ok,,,",
            "'=a,x,2024-01-01T10:00:00,v,,0.0,3.0,filled,2.0,5.0,",
            "b,x,2024-01-02T16:00:00,v,99.0,0.0,3.0,outlier,2.0,5.0,spike");
    double[] repaired = result.get(TensorKey.REPAIRED).toArray();
    assertThat(new double[] {repaired[9], repaired[10], repaired[40]}).containsExactly(1, 3, 3);
  }

  private BlockTensor constant(Grid grid, double value) {
    return BlockTensor.generate(
        jsc(),
        grid,
        Precision.DOUBLE,
        box -> DenseBuffer.filled(Precision.DOUBLE, box.cells(), value));
  }
}
