package io.horpca.model.series.fill;

import io.horpca.linalg.Hashing;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses readings to hide from a model that is already fitted, within a stretch too short for one
 * set of {@link HeldOutGaps} to give enough. A fold hides, in a few of the series, either single
 * readings, or one long gap, or a copy of any series' gaps. One more hides a copy of the network's
 * outages in all.
 */
public final class GapFolds {
  /** So a fold hides about a tenth of the series at a time, or of one series' readings. */
  private static final int FOLDS = 8;

  /** In a gap of this length the other series matter most, so it tests how they relate. */
  private static final int LONG_GAP = 24;

  private GapFolds() {}

  /** Returns, by fold and series, the times to hide from one time up to but not another. */
  public static List<BitSet[]> of(double[][] values, int from, int to, long seed) {
    BitSet outages = GapClasses.networkOutages(values);
    List<BitSet> patterns = new ArrayList<>();
    for (double[] series : values) {
      BitSet own =
          copy(
              IntStream.range(from, to).filter(t -> Double.isNaN(series[t]) && !outages.get(t)),
              from,
              to);
      if (!own.isEmpty()) {
        patterns.add(own);
      }
    }
    List<BitSet[]> folds = new ArrayList<>();
    for (int fold = 0; fold < Math.min(FOLDS, values.length); fold++) {
      BitSet[] singles = none(values.length);
      BitSet[] ends = none(values.length);
      BitSet[] copies = none(values.length);
      for (int s = fold; s < values.length; s += FOLDS) {
        long own = Hashing.mix(seed, s);
        IntStream.range(from, to)
            .filter(t -> Math.floorMod(own + t, FOLDS) == 0)
            .forEach(singles[s]::set);
        ends[s].set(Math.max(from, to - LONG_GAP), to);
        if (!patterns.isEmpty()) {
          copies[s] = patterns.get(Math.floorMod(own, patterns.size()));
        }
      }
      folds.add(singles);
      folds.add(ends);
      if (!patterns.isEmpty()) {
        folds.add(copies);
      }
    }
    BitSet network = copy(IntStream.range(from, to).filter(outages::get), from, to);
    if (!network.isEmpty()) {
      folds.add(Stream.generate(() -> network).limit(values.length).toArray(BitSet[]::new));
    }
    return folds;
  }

  /** Moves some times by half of the stretch, cyclically. */
  private static BitSet copy(IntStream times, int from, int to) {
    BitSet moved = new BitSet();
    times.forEach(t -> moved.set(from + (t - from + (to - from) / 2) % (to - from)));
    return moved;
  }

  private static BitSet[] none(int count) {
    return Stream.generate(BitSet::new).limit(count).toArray(BitSet[]::new);
  }
}
