package io.horpca.model.series.fill;

import io.horpca.linalg.Hashing;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A reading that was hidden, and what was predicted for it.
 *
 * @param scale that of its series, by which the errors of large and small sensors are compared
 * @param gapStart the first time of the gap that it was hidden in
 */
public record HeldOutReading(Prediction prediction, double reading, double scale, int gapStart)
    implements Serializable {
  /** The errors within a gap go together, so evidence is counted in gaps. Fewer tell too little. */
  private static final double MIN_GAPS = 5;

  /** Returns this reading with its prediction {@link Prediction#withoutLowRank}. */
  public HeldOutReading withoutLowRank() {
    return new HeldOutReading(prediction.withoutLowRank(), reading, scale, gapStart);
  }

  /** Returns 0 or 1, the same for all series of one outage. */
  int fold() {
    return (int) (Hashing.mix(0, gapStart) & 1);
  }

  /** Returns the number of gaps among some readings. Those that start together count as one. */
  static double gaps(List<HeldOutReading> readings) {
    return (double) readings.stream().mapToInt(HeldOutReading::gapStart).distinct().count();
  }

  /** Tells whether some readings are enough to estimate from. */
  static boolean suffice(List<HeldOutReading> readings) {
    return gaps(readings) >= MIN_GAPS;
  }

  /**
   * Returns, for each class, its readings and as many of the nearest classes' as make them suffice.
   */
  static List<List<HeldOutReading>> byClass(List<HeldOutReading> readings) {
    Map<Integer, List<HeldOutReading>> own =
        readings.stream().collect(Collectors.groupingBy(each -> each.prediction.gapClass()));
    List<List<HeldOutReading>> pools = new ArrayList<>();
    for (int gapClass = 0; gapClass < GapClasses.COUNT; gapClass++) {
      List<HeldOutReading> pool = new ArrayList<>();
      for (int other : GapClasses.nearestTo(gapClass)) {
        if (!suffice(pool) && GapClasses.ofNetwork(other) == GapClasses.ofNetwork(gapClass)) {
          pool.addAll(own.getOrDefault(other, List.of()));
        }
      }
      pools.add(pool);
    }
    return pools;
  }

  /** Returns some readings by variable. */
  static Map<Integer, List<HeldOutReading>> byVariable(List<HeldOutReading> readings) {
    return readings.stream()
        .collect(
            Collectors.groupingBy(
                each -> each.prediction.variable(), TreeMap::new, Collectors.toList()));
  }
}
