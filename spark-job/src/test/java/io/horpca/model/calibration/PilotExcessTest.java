package io.horpca.model.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.linalg.Hashing;
import io.horpca.stats.Descriptive;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PilotExcessTest {
  private static List<GapError> normal(int depth, double deviation, long seed) {
    return IntStream.range(0, 4000)
        .mapToObj(i -> new GapError(depth, 0, 2 * deviation * Hashing.normal(seed, i), 7, 2))
        .toList();
  }

  private static double deviation(List<GapError> errors) {
    return Descriptive.rootMeanSquare(errors.stream().mapToDouble(e -> e.error() / 2).toArray());
  }

  @Test
  void aPilotThatAddsAnIndependentErrorIsRidOfIt() {
    List<GapError> corrected = PilotExcess.removedFrom(normal(0, 5, 1), normal(1, 3, 2));
    assertThat(deviation(corrected)).isCloseTo(4, within(0.15));
    assertThat(corrected).allMatch(each -> each.baselineError() == 7);
  }

  @Test
  void differencesThatAreTooLargeTooDeepOrTooFewChangeNothing() {
    List<GapError> errors = normal(0, 5, 1);
    assertThat(PilotExcess.removedFrom(errors, normal(0, 4.5, 2))).isEqualTo(errors);
    assertThat(PilotExcess.removedFrom(errors, normal(2, 3, 2))).isEqualTo(errors);
    assertThat(PilotExcess.removedFrom(errors, normal(0, 3, 2).subList(0, 50))).isEqualTo(errors);
  }
}
