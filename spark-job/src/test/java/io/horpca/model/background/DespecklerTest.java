package io.horpca.model.background;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.linalg.Hashing;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DespecklerTest {
  private static final int SIDE = 100;
  private static final Shape SHAPE = Shape.of(2, SIDE, SIDE);

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.05, 0.2})
  void specksStayFlaggedAndAnObjectIsKeptAndMendedFromItself(double density) {
    IntPredicate inObject = i -> i % SIDE >= 20 && i % SIDE < 50 && i / SIDE % SIDE < 30;
    IntPredicate speck = i -> Hashing.uniform(1, i) < density;
    IntToDoubleFunction data =
        i -> speck.test(i) ? 255 * (Hashing.mix(2, i) & 1) : inObject.test(i) ? 170 : 100;

    Despeckler.Result result =
        Despeckler.run(
            new VideoAxes(SHAPE, 0),
            block(data),
            block(i -> data.applyAsDouble(i) - 100),
            block(i -> 100));

    IntPredicate flagged = i -> result.sparse().cells().get(i) != 0;
    assertThat(share(speck, flagged)).isGreaterThan(0.95);
    assertThat(share(inObject.and(speck.negate()), flagged)).isLessThan(density / 2);
    assertThat(share(inObject.and(speck), i -> result.estimate().cells().get(i) == 170))
        .isGreaterThan(0.9);
  }

  private static double share(IntPredicate among, IntPredicate test) {
    return IntStream.range(0, (int) SHAPE.cells())
        .filter(among)
        .map(i -> test.test(i) ? 1 : 0)
        .average()
        .orElseThrow();
  }

  private static Block block(IntToDoubleFunction values) {
    return new Block(
        Box.of(SHAPE),
        DenseBuffer.of(IntStream.range(0, (int) SHAPE.cells()).mapToDouble(values).toArray()));
  }
}
