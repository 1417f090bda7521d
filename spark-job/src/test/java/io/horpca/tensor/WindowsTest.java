package io.horpca.tensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WindowsTest {
  @Test
  void everyStepHasOneOwnerAndWeightsThatSumToOne() {
    for (long length = 1; length < 40; length++) {
      for (long size = 1; size < 20; size++) {
        for (long margin : new long[] {0, 1, 3, 100}) {
          check(Windows.of(length, size, margin), size);
        }
      }
    }
  }

  private static void check(Windows windows, long size) {
    for (long step = 0; step < windows.length(); step++) {
      long at = step;
      int owner = windows.owner(step);
      assertThat(step).isBetween(windows.coreStart(owner), windows.coreEnd(owner) - 1);
      assertThat(windows.end(owner) - windows.start(owner)).isLessThanOrEqualTo(size);
      assertThat(windows.weight(owner, step)).isGreaterThan(0.5);
      assertThat(IntStream.range(0, windows.count()).mapToDouble(w -> windows.weight(w, at)).sum())
          .isCloseTo(1, within(1e-12));
    }
  }

  @Test
  void takesTheFewestWindows() {
    assertThat(Windows.of(100, 100, 10)).isEqualTo(new Windows(100, 1, 0));
    assertThat(Windows.of(100, 40, 5)).isEqualTo(new Windows(100, 4, 5));
  }
}
