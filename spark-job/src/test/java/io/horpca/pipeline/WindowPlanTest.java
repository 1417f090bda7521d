package io.horpca.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.model.auto.Auto;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.RetryPolicy;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import org.junit.jupiter.api.Test;

class WindowPlanTest {
  private static final Timeline TIME = new Timeline(1, 2);

  private static ClusterResources laptop(long megabytes) {
    return new ClusterResources(1, 2, megabytes << 20, 0.8, RetryPolicy.NO_RETRIES);
  }

  private static long days(long sensors, long days, ClusterResources resources) {
    Shape shape = Shape.of(sensors, days, 288);
    Workload work =
        new SeriesRecovery(new Auto(TIME, null), TIME, null)
            .workload(shape, Precision.DOUBLE, Precision.DOUBLE);
    return WindowPlan.longestThatFits(new SeriesAxes(shape, TIME, null), work, resources);
  }

  @Test
  void aHistoryThatFitsIsOneWindow() {
    assertThat(days(500, 365, laptop(13_000))).isEqualTo(365);
  }

  @Test
  void manySensorsAreCutUntilTheirSolveFitsInTheCache() {
    ClusterResources resources = laptop(2000);
    // Eleven arrays of doubles, and some sketches.
    double bytes = 11.0 * Double.BYTES * 500 * 288 * days(500, 365, resources);
    assertThat(bytes / resources.cacheBytes()).isBetween(0.65, 0.75);
  }

  @Test
  void aFewLongSeriesAreCutUntilTheirNeighbourhoodFitsBesideAFullCache() {
    ClusterResources resources = laptop(600);
    long days = days(10, 3000, resources);
    double bytes = 24.0 * Double.BYTES * 10 * 288 * days;
    assertThat(bytes / (2 * resources.taskBytes())).isBetween(0.99, 1.0);
    assertThat(days(10, 30_000, resources)).isEqualTo(days);
  }
}
