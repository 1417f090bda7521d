package io.horpca.pipeline.domain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.tensor.FaultKind;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class SeriesTransformTest {
  private static final double NAN = Double.NaN;

  private static SeriesRepairs channel(double halfWidth, double... estimates) {
    SeriesRepairs channel = new SeriesRepairs(estimates.length);
    Arrays.setAll(channel.estimate, t -> estimates[t]);
    Arrays.setAll(channel.lowRank, t -> estimates[t]);
    Arrays.setAll(channel.lower, t -> estimates[t] - halfWidth);
    Arrays.setAll(channel.upper, t -> estimates[t] + halfWidth);
    return channel;
  }

  @Test
  void aTotalsRiseIsSharedOutByItsIncrementsAndNeverFalls() {
    double[] readings = {NAN, 10, NAN, NAN, NAN, 18, NAN};
    SeriesRepairs total =
        new TotalTransform().decode(readings, List.of(channel(1, 9, 2, 1, -5, 2, 1, 3)));
    assertThat(total.estimate).containsExactly(8, 0, 12, 12, 16, 0, 21);
    assertThat(total.upper[3]).isCloseTo(12 + Math.pow(2, 0.75) / Math.sqrt(2), within(1e-12));
    assertThat(total.lower[6]).isEqualTo(20);
    assertThat(total.sparse).containsOnly(0);
  }

  @Test
  void aTotalsDipsAndPeaksAreOutliersAndARestartIsNot() {
    double[] readings = {1, 2, 3, 999, 5, 6, 0, 8, 9, 10, 0, 1, 2, 3, 4};
    TotalTransform transform = new TotalTransform();
    assertThat(transform.encode(readings)[0])
        .containsExactly(NAN, 1, 1, NAN, NAN, 1, NAN, NAN, 1, 1, NAN, 1, 1, 1, 1);
    SeriesRepairs total =
        transform.decode(readings, List.of(channel(NAN, new double[readings.length])));
    assertThat(total.sparse).containsExactly(0, 0, 0, 995, 0, 0, -7, 0, 0, 0, 0, 0, 0, 0, 0);
  }

  @Test
  void anAngleIsJudgedAndBoundedAcrossNorth() {
    SeriesRepairs cos = channel(0.1, 1, 1, 1);
    SeriesRepairs sin = channel(0.1, 0, 0, 0);
    cos.sparse[1] = -2;
    sin.sparse[2] = -0.1;
    SeriesRepairs angle =
        new AngleTransform(360, 0).decode(new double[] {NAN, 170, 355}, List.of(cos, sin));
    assertThat(angle.sparse).containsExactly(0, 170, 0);
    assertThat(angle.estimate[0]).isEqualTo(0);
    assertThat(angle.lower[0]).isCloseTo(360 - Math.toDegrees(Math.hypot(0.1, 0.1)), within(0.05));
    assertThat(angle.upper[0]).isCloseTo(360 - angle.lower[0], within(1e-9));
  }

  @Test
  void anUncertainDirectionIsFaultyOnlyIfThatLasts() {
    for (int length : new int[] {23, 24}) {
      double[] ones = DoubleStream.generate(() -> 1).limit(length).toArray();
      SeriesRepairs cos = channel(0.4, ones);
      Arrays.fill(cos.sparse, -2);
      Arrays.fill(cos.fault, FaultKind.SHIFT.code());
      double[] readings = DoubleStream.generate(() -> 170).limit(length).toArray();
      SeriesRepairs angle =
          new AngleTransform(360, 0)
              .decode(readings, List.of(cos, channel(0.4, new double[length])));
      assertThat(angle.sparse).containsOnly(length < 24 ? 0 : 170);
      assertThat(angle.fault).containsOnly(length < 24 ? 0 : FaultKind.OTHER.code());
    }
  }

  @Test
  void theDeviationOfWrappedNormalErrorsIsRecovered() {
    double[] errors =
        DoubleStream.generate(new Random(1)::nextGaussian)
            .limit(100_000)
            .map(z -> 0.8 * z)
            .toArray();
    double length = Arrays.stream(errors).map(Math::cos).average().orElseThrow();
    double meanSquare =
        Arrays.stream(errors)
            .map(e -> Math.pow(Math.cos(e) - length, 2) + Math.pow(Math.sin(e), 2))
            .average()
            .orElseThrow();
    assertThat(AngleTransform.deviation(meanSquare)).isCloseTo(0.8, within(0.01));
  }

  @Test
  void aGapAmongStuckReadingsThatAreKeptStandsStillWithThem() {
    double[] readings = {0, 1, 1, Double.NaN, 1, 5};
    SeriesRepairs increments = channel(1, 1, 1, 1, 1, 1, 1);
    increments.fault[2] = FaultKind.STUCK.code();
    increments.fault[4] = FaultKind.STUCK.code();
    SeriesRepairs total = new TotalTransform().decode(readings, List.of(increments));
    assertThat(total.estimate[3]).isEqualTo(3);

    SeriesRepairs kept = new TotalTransform(0, null, true).decode(readings, List.of(increments));
    assertThat(kept.estimate[3]).isEqualTo(1);
    assertThat(kept.lower[3]).isLessThanOrEqualTo(1);
  }
}
