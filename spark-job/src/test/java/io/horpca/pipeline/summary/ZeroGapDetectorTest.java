package io.horpca.pipeline.summary;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ZeroGapDetectorTest {
  private static final int LENGTH = 96;

  @Test
  void zerosInsidePeaksAreSuspect() {
    assertThat(isSuspect(i -> Math.abs(i % LENGTH - 40 - i / LENGTH % 9) < 2 ? 0 : peak(i)))
        .isTrue();
  }

  @Test
  void nightsAndShowersAndDrawingsAreNot() {
    Random random = new Random(1);
    assertThat(isSuspect(ZeroGapDetectorTest::peak)).isFalse();
    assertThat(isSuspect(i -> random.nextBoolean() ? 0 : -Math.log(random.nextDouble()))).isFalse();
    assertThat(isSuspect(i -> i / 4 % 2)).isFalse();
  }

  /** A daily peak, with zeros at night. */
  private static double peak(int cell) {
    int day = cell / LENGTH;
    return Math.max(0, -Math.cos(2 * Math.PI * cell / LENGTH)) * (1 + 0.01 * day);
  }

  private static boolean isSuspect(IntToDoubleFunction value) {
    double[] cells = IntStream.range(0, 60 * LENGTH).mapToDouble(value).toArray();
    Block block = new Block(Box.of(Shape.of(60, LENGTH)), DenseBuffer.of(cells));
    return ZeroGapDetector.isSuspect(ZeroGapDetector.interruptions(block, 0.7));
  }
}
