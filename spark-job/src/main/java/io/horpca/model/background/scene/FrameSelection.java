package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Selects, for each cell of the {@link Lattice}, the frames that probably show its background:
 * those in which the fewest points around it differ. A pixel's values alone cannot tell dense
 * traffic or a swaying person from the scene, but its surroundings can. The selection is relative
 * to the cell's best frames, so water and leaves, which differ in all frames, keep them all.
 */
final class FrameSelection {
  /** At least this share of the frames is selected, and never fewer than a mode needs. */
  private static final double MIN_SHARE = 1 / 12.0;

  private static final int MIN_FRAMES = 4;

  /** So is any frame with up to this multiple of their share of differing points. Empirical. */
  private static final float MAX_RATIO = 1.5f;

  /** Wide surroundings are so many passes of a 3 x 3 box, which reach into blank objects. */
  private static final int WIDE_PASSES = 4;

  /** The shares of points that may move, or disagree, in any case. Empirical. */
  private static final float MOTION_SLACK = 0.02f;

  private static final float AGREEMENT_SLACK = 0.15f;
  private static final float WIDE_SLACK = 0.4f;

  private final List<Pixels> frames;
  private final Lattice lattice;
  private final List<float[][]> points;
  private final float radius;

  /**
   * Takes frames in time order and under one light, with their values at the lattice's points.
   *
   * @param radius the root mean square over the channels within which values agree
   */
  FrameSelection(List<Pixels> frames, List<float[][]> points, Lattice lattice, float radius) {
    this.frames = frames;
    this.points = points;
    this.lattice = lattice;
    this.radius = radius;
  }

  /**
   * Returns the frames, with NaN where they differ from the likelier of two guesses. One is the
   * mode of all frames. The mode of those in which little moves replaces it where that recurs more
   * exactly.
   */
  List<Pixels> likeliest() {
    if (frames.size() <= MIN_FRAMES) {
      return frames;
    }
    List<Pixels> small = points.stream().map(lattice::asPicture).toList();
    List<float[][]> shares =
        differingShares(modes(select(small, lattice.rows(), motion(), MOTION_SLACK)));
    List<float[][]> others = differingShares(modes(small));
    float[][] best = bestShares(shares);
    float[][] otherBest = bestShares(others);
    for (int y = 0; y < best.length; y++) {
      for (int x = 0; x < best[y].length; x++) {
        for (int k = 0; otherBest[y][x] < best[y][x] + MOTION_SLACK && k < frames.size(); k++) {
          shares.get(k)[y][x] = others.get(k)[y][x];
        }
      }
    }
    return select(frames, lattice.size().rows(), shares, AGREEMENT_SLACK);
  }

  /** Returns the frames, with NaN where much differs from a picture's values at the points. */
  List<Pixels> agreeingWith(float[][] picture) {
    return frames.size() <= MIN_FRAMES
        ? frames
        : select(frames, lattice.size().rows(), differingShares(picture), AGREEMENT_SLACK);
  }

  /** As {@link #agreeingWith}, but it also keeps what is small, such as a lamp that blinks. */
  List<Pixels> mostlyAgreeingWith(float[][] picture) {
    List<float[][]> shares = differingShares(picture);
    for (int k = 0; k < shares.size(); k++) {
      float[][] wide = dilated(differingShares(points.get(k), picture, WIDE_PASSES));
      for (int y = 0; y < wide.length; y++) {
        for (int x = 0; x < wide[y].length; x++) {
          shares.get(k)[y][x] = wide[y][x] < WIDE_SLACK ? 0 : shares.get(k)[y][x];
        }
      }
    }
    return select(frames, lattice.size().rows(), shares, AGREEMENT_SLACK);
  }

  /** Returns the maximum within two cells, so that an object's fringe counts as its middle does. */
  private static float[][] dilated(float[][] shares) {
    float[][] widened = new float[shares.length][shares[0].length];
    for (int y = 0; y < shares.length; y++) {
      for (int x = 0; x < shares[y].length; x++) {
        for (int i = Math.max(0, y - 2); i < Math.min(shares.length, y + 3); i++) {
          for (int j = Math.max(0, x - 2); j < Math.min(shares[i].length, x + 3); j++) {
            widened[y][x] = Math.max(widened[y][x], shares[i][j]);
          }
        }
      }
    }
    return widened;
  }

  private float[][] modes(List<Pixels> small) {
    FrameSize size = new FrameSize(lattice.rows(), lattice.columns(), lattice.size().channels());
    float[][][] picture = new PixelModes(small, size, radius).main(null);
    return Arrays.stream(picture).map(FrameSelection::concatenated).toArray(float[][]::new);
  }

  private static float[] concatenated(float[][] rows) {
    FloatBuffer all = FloatBuffer.allocate(rows.length * rows[0].length);
    Arrays.stream(rows).forEach(all::put);
    return all.array();
  }

  /** Returns each frame's shares that differ from the one before, or from the next if fewer. */
  private List<float[][]> motion() {
    int last = frames.size() - 1;
    List<float[][]> steps =
        IntStream.range(0, last)
            .mapToObj(k -> differingShares(points.get(k), points.get(k + 1), WIDE_PASSES))
            .toList();
    List<float[][]> motion = new ArrayList<>();
    for (int k = 0; k <= last; k++) {
      float[][] before = steps.get(Math.max(0, k - 1));
      float[][] after = steps.get(Math.min(last - 1, k));
      float[][] least = new float[before.length][before[0].length];
      for (int y = 0; y < least.length; y++) {
        for (int x = 0; x < least[y].length; x++) {
          least[y][x] = Math.min(before[y][x], after[y][x]);
        }
      }
      motion.add(least);
    }
    return motion;
  }

  private List<float[][]> differingShares(float[][] picture) {
    return points.stream().map(frame -> differingShares(frame, picture, 1)).toList();
  }

  private float[][] differingShares(float[][] first, float[][] second, int passes) {
    float[][] shares = new float[lattice.cellRows()][lattice.cellColumns()];
    float squaredRadius = radius * radius * first.length;
    float weight = (float) (lattice.cellRows() * lattice.cellColumns()) / lattice.points();
    for (int i = 0, point = 0; i < lattice.rows(); i++) {
      float[] row = shares[i * lattice.cellRows() / lattice.rows()];
      for (int j = 0, columns = lattice.columns(); j < columns; j++, point++) {
        float square = 0;
        for (int c = 0; c < first.length; c++) {
          float difference = first[c][point] - second[c][point];
          square += Float.isNaN(difference) ? 0 : difference * difference;
        }
        row[j * row.length / columns] += square > squaredRadius ? weight : 0;
      }
    }
    float[] work = new float[lattice.cellColumns()];
    for (int pass = 0; pass < passes; pass++) {
      float[][] smooth = new float[shares.length][work.length];
      for (int y = 0; y < smooth.length; y++) {
        Rows.boxSum(shares, y, 1, smooth[y], work);
        Rows.affine(1 / 9f, 0, smooth[y]);
      }
      shares = smooth;
    }
    return shares;
  }

  /** Returns, for each cell, the share within which its best frames lie. */
  private float[][] bestShares(List<float[][]> shares) {
    double kept = Math.max(MIN_SHARE, (MIN_FRAMES - 0.5) / frames.size());
    float[][] best = new float[lattice.cellRows()][lattice.cellColumns()];
    float[] values = new float[frames.size()];
    for (int y = 0; y < best.length; y++) {
      for (int x = 0; x < best[y].length; x++) {
        for (int k = 0; k < values.length; k++) {
          values[k] = shares.get(k)[y][x];
        }
        best[y][x] = Rows.quantile(values, values.length, kept);
      }
    }
    return best;
  }

  private List<Pixels> select(
      List<Pixels> pictures, int rows, List<float[][]> shares, float slack) {
    float[][] limits = bestShares(shares);
    Arrays.stream(limits).forEach(row -> Rows.affine(MAX_RATIO, slack, row));
    return IntStream.range(0, pictures.size())
        .mapToObj(k -> masked(pictures.get(k), rows, shares.get(k), limits))
        .toList();
  }

  private static Pixels masked(Pixels picture, int rows, float[][] shares, float[][] limits) {
    return (channel, row, into) -> {
      picture.read(channel, row, into);
      int y = row * limits.length / rows;
      for (int x = 0, cells = limits[y].length; x < cells; x++) {
        if (shares[y][x] > limits[y][x]) {
          Arrays.fill(into, x * into.length / cells, (x + 1) * into.length / cells, Float.NaN);
        }
      }
    };
  }
}
