package io.horpca.pipeline.summary;

import io.horpca.spark.BlockTensor;
import io.horpca.stats.Descriptive;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds zeros that probably mark missing cells, as they do where scatter was cut out of a spectrum.
 * Zero is an ordinary value too, so the evidence is their place: they interrupt a signal that is
 * high, and smooth on both sides. Showers between dry hours are high but not smooth, and a daily
 * peak falls to zero gradually.
 */
public final class ZeroGapDetector {
  /** Rarer zeros are sparse errors, which the models remove like any other outlier. */
  private static final double MIN_SHARE = 0.002;

  /** Fewer interruptions than this may be chance. */
  private static final int MIN_COUNT = 10;

  /** A flank is smooth if its step to zero is this many times its step to the reading before. */
  private static final double MIN_JUMP = 4;

  /** The cells looked at in a block, for each mode. */
  private static final int MAX_CELLS = 1 << 18;

  private ZeroGapDetector() {}

  /**
   * Returns the warning, if it is due. It takes a pass only if zeros are common.
   *
   * @param sorted a sample of the readings
   */
  public static List<String> warnings(BlockTensor readings, double[] sorted) {
    double[] sizes =
        Arrays.stream(sorted).filter(value -> value != 0).map(Math::abs).sorted().toArray();
    if (sizes.length == 0 || sorted.length - sizes.length < MIN_SHARE * sorted.length) {
      return List.of();
    }
    double high = Descriptive.quantileOfSorted(sizes, 0.5);
    long[] counts =
        readings.aggregate(
            block -> interruptions(block, high),
            (left, right) -> {
              Arrays.setAll(left, i -> left[i] + right[i]);
              return left;
            });
    return isSuspect(counts)
        ? List.of(
            "Cells that are exactly 0 lie inside peaks, between high readings. If they mark missing cells, add `missing-value` 0; they were taken as readings.")
        : List.of();
  }

  /**
   * Tells whether, along some mode, most runs of zeros between high readings have smooth flanks.
   */
  static boolean isSuspect(long[] counts) {
    return IntStream.range(0, counts.length / 2)
        .anyMatch(mode -> counts[2 * mode + 1] >= Math.max(MIN_COUNT, counts[2 * mode] / 2));
  }

  /**
   * Counts, for each mode, the runs of zeros between high readings, and those with smooth flanks.
   */
  static long[] interruptions(Block block, double high) {
    Box box = block.box();
    long[] counts = new long[2 * box.order()];
    for (int mode = 0; mode < box.order(); mode++) {
      int stride = box.product(mode + 1, box.order());
      double[] fibre = new double[box.extent(mode)];
      int fibres = box.cells() / fibre.length;
      for (int number = 0; number < fibres; number += 1 + box.cells() / MAX_CELLS) {
        int first = number / stride * stride * fibre.length + number % stride;
        Arrays.setAll(fibre, i -> block.cells().get(first + i * stride));
        countRuns(fibre, high, counts, 2 * mode);
      }
    }
    return counts;
  }

  private static void countRuns(double[] fibre, double high, long[] counts, int at) {
    int before = -1;
    for (int after = 0; after + 1 < fibre.length; after++) {
      if (fibre[after] != 0) {
        if (before > 0
            && after > before + 1
            && Math.min(Math.abs(fibre[before]), Math.abs(fibre[after])) >= high) {
          counts[at]++;
          boolean smooth =
              isSmooth(fibre[before], fibre[before - 1])
                  && isSmooth(fibre[after], fibre[after + 1]);
          counts[at + 1] += smooth ? 1 : 0;
        }
        before = after;
      }
    }
  }

  /** A flat flank is that of a drawing or a mask, and no measurement. */
  private static boolean isSmooth(double flank, double beyond) {
    return flank != beyond && Math.abs(flank) > MIN_JUMP * Math.abs(flank - beyond);
  }
}
