package io.horpca.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class GridPlannerTest {
  private static final long GB = 1L << 30;
  private static final ClusterResources LAPTOP =
      new ClusterResources(1, 2, 16 * GB, 0.8, RetryPolicy.RETRIES);

  private static Grid plan(ClusterResources resources, long... sizes) {
    Shape shape = Shape.of(sizes);
    return GridPlanner.plan(
        shape, Workload.consensus(shape, Precision.DOUBLE, Precision.DOUBLE), resources);
  }

  @Test
  void smallTensorIsOneBlock() {
    assertThat(plan(LAPTOP, 120, 120, 120).blocks()).isEqualTo(1);
  }

  @Test
  void twoCoresPartitionOnlyOneMode() {
    assertThat(plan(LAPTOP, 400, 400, 400).blockShape()).containsExactly(200, 400, 400);
  }

  @Test
  void theLongModeIsPartitionedSinceItsRowsStayWhole() {
    assertThat(
            plan(new ClusterResources(4, 4, 16 * GB, 0.8, RetryPolicy.RETRIES), 30, 4_000_000, 2)
                .blockShape())
        .containsExactly(30, 250_000, 2);
  }

  @Test
  void modesMarkedAsUnpartitionedStaySo() {
    Workload work = new Workload(List.of(0, 1, 2), Set.of(0, 1), 8, 24);
    assertThat(GridPlanner.plan(Shape.of(500, 400, 300), work, LAPTOP).blockShape())
        .startsWith(500, 400);
  }

  @Test
  void copiesThatTasksMakeFitBesideTheCache() {
    Shape year = Shape.of(500, 365, 288);
    Workload work = new Workload(List.of(0, 1, 2), Set.of(1, 2), 8, 40).plusCopies(40);
    ClusterResources filled = new ClusterResources(1, 2, 7 * GB, 0.8, RetryPolicy.NO_RETRIES);
    Grid grid = GridPlanner.plan(year, work, filled);
    assertThat(year.cells() * work.peakBytesPerCell(grid, 1)).isBetween(4.6e9, 5.6e9);
    assertThat(grid.blockShape()).startsWith(32);
    assertThat(160L * grid.box(0).cells()).isLessThan(filled.taskBytes());
  }

  @Test
  void spilledBlocksFitBesideTheCache() {
    ClusterResources tight = new ClusterResources(1, 2, GB, 0.8, RetryPolicy.RETRIES);
    long cells = plan(tight, 400, 400, 400).box(0).cells();
    assertThat(cells * Double.BYTES * 7).isLessThan(tight.taskBytes() / 2);
  }
}
