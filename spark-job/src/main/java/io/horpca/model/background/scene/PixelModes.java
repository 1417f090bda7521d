package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the modes of each pixel's values in a sample of frames under one light. Unlike the median,
 * the main mode holds even if objects cover the pixel most of the time.
 */
final class PixelModes {
  /** The values tried as a mode. If a third of all are background, all miss once in 650 times. */
  private static final int CANDIDATES = 16;

  /**
   * The votes that a mode gains by agreeing with its surroundings. They count where few are cast.
   */
  private static final float NEIGHBOUR_VOTES = 2.5f;

  /** A second mode must come and go this often, which an object that stops and leaves does not. */
  private static final int MIN_RECURRENCES = 6;

  /** It must also hold this share of the frames, which cars of one colour seldom do. Empirical. */
  private static final double MIN_SECOND_SHARE = 0.2;

  private final List<Pixels> frames;
  private final FrameSize size;
  private final float squaredRadius;
  private final float[][][] rows;

  /** One pixel's values by channel, in those frames where it is observed. */
  private final float[][] values;

  private final float[] squares;
  private final float[] centre;
  private int count;

  /** Takes the radius, as the root mean square over the channels, within which values agree. */
  PixelModes(List<Pixels> frames, FrameSize size, float radius) {
    this.frames = frames;
    this.size = size;
    squaredRadius = radius * radius * size.channels();
    rows = new float[size.channels()][frames.size()][size.columns()];
    values = new float[size.channels()][frames.size()];
    squares = new float[frames.size()];
    centre = new float[size.channels()];
  }

  /**
   * Returns the picture of the main modes, with NaN where a pixel is never observed.
   *
   * @param surroundings what each pixel's neighbours suggest for it, if that is known
   */
  float[][][] main(float @Nullable [][][] surroundings) {
    float[][][] picture = size.planes();
    float[] hint = new float[size.channels()];
    for (int y = 0; y < size.rows(); y++) {
      loadRow(y);
      for (int x = 0; x < size.columns(); x++) {
        for (int c = 0; c < hint.length; c++) {
          hint[c] = surroundings == null ? Float.NaN : surroundings[c][y][x];
        }
        loadPixel(x);
        findMode(hint);
        for (int c = 0; c < hint.length; c++) {
          picture[c][y][x] = centre[c];
        }
      }
    }
    return picture;
  }

  /**
   * Writes how far each pixel's nearest quarter of values lie from a picture, and returns the
   * picture of the second modes that keep recurring, such as a leaf before the sky. Where there is
   * none, it has NaN.
   */
  float[][][] second(float[][][] main, float[][] spread) {
    float[][][] picture = size.planes();
    float[] none = new float[size.channels()];
    Arrays.fill(none, Float.NaN);
    int[] frameOf = new int[frames.size()];
    for (int y = 0; y < size.rows(); y++) {
      loadRow(y);
      for (int x = 0; x < size.columns(); x++) {
        loadPixel(x);
        for (int c = 0; c < centre.length; c++) {
          centre[c] = main[c][y][x];
        }
        int observed = count;
        boolean hidden = 2 * measure() < count && isMostlyStill();
        keepDistant(frameOf);
        // A pixel that is still shows noise alone, however long an object stands before it.
        spread[y][x] =
            hidden ? 0 : (float) Math.sqrt(Rows.quantile(squares, observed, 0.25) / centre.length);
        boolean found = count >= Math.max(MIN_RECURRENCES, MIN_SECOND_SHARE * observed);
        if (found) {
          findMode(none);
          found = measure() >= MIN_SECOND_SHARE * observed && visits(frameOf) >= MIN_RECURRENCES;
        }
        for (int c = 0; c < centre.length; c++) {
          picture[c][y][x] = found ? centre[c] : Float.NaN;
        }
      }
    }
    return picture;
  }

  /** Tells whether most values agree with the one before. */
  private boolean isMostlyStill() {
    int still = 0;
    for (int k = 1; k < count; k++) {
      float sum = 0;
      for (float[] channel : values) {
        sum += (channel[k] - channel[k - 1]) * (channel[k] - channel[k - 1]);
      }
      still += sum < squaredRadius ? 1 : 0;
    }
    return 2 * still > count;
  }

  private void keepDistant(int[] frameOf) {
    int kept = 0;
    for (int k = 0; k < count; k++) {
      if (squares[k] >= squaredRadius) {
        for (float[] channel : values) {
          channel[kept] = channel[k];
        }
        frameOf[kept++] = k;
      }
    }
    count = kept;
  }

  /** Counts the times that the pixel comes to the centre from the main mode. */
  private int visits(int[] frameOf) {
    int visits = 0;
    boolean returned = true;
    for (int k = 0; k < count; k++) {
      returned |= k > 0 && frameOf[k] > frameOf[k - 1] + 1;
      if (returned && squares[k] < squaredRadius) {
        visits++;
        returned = false;
      }
    }
    return visits;
  }

  private void loadRow(int y) {
    for (int c = 0; c < rows.length; c++) {
      for (int k = 0; k < frames.size(); k++) {
        frames.get(k).read(c, y, rows[c][k]);
      }
    }
  }

  private void loadPixel(int x) {
    int next = 0;
    for (int k = 0; k < squares.length; k++) {
      boolean observed = false;
      for (int c = 0; c < values.length; c++) {
        float value = rows[c][k][x];
        values[c][next] = value;
        observed |= !Float.isNaN(value);
      }
      next += observed ? 1 : 0;
    }
    count = next;
  }

  /** Moves the centre to the candidate that most values agree with, and takes mean-shift steps. */
  private void findMode(float[] hint) {
    int best = 0;
    float mostVotes = -1;
    int candidates = Math.min(count, CANDIDATES);
    for (int i = 0; i < candidates && 2 * mostVotes <= count + 2 * NEIGHBOUR_VOTES; i++) {
      // Seven is coprime to 16, so that consecutive candidates lie far apart in time.
      int k = candidates < CANDIDATES ? i : (7 * i + 8) % CANDIDATES * count / CANDIDATES;
      moveTo(k);
      float distance = 0;
      for (int c = 0; c < hint.length; c++) {
        distance += (centre[c] - hint[c]) * (centre[c] - hint[c]);
      }
      float bonus = NEIGHBOUR_VOTES * squaredRadius / (squaredRadius + distance / 4);
      float votes = measure() + (Float.isNaN(bonus) ? 0 : bonus);
      if (votes > mostVotes) {
        mostVotes = votes;
        best = k;
      }
    }
    moveTo(best);
    for (int step = 0; step < 2; step++) {
      measure();
      for (int c = 0; c < centre.length; c++) {
        centre[c] = meanOfNear(values[c]);
      }
    }
  }

  /** A channel that is missing in this frame takes its median, so that it cannot match anything. */
  private void moveTo(int frame) {
    for (int c = 0; c < centre.length; c++) {
      centre[c] = count == 0 ? Float.NaN : values[c][frame];
      if (Float.isNaN(centre[c])) {
        int known = 0;
        for (int k = 0; k < count; k++) {
          squares[known] = values[c][k];
          known += Float.isNaN(values[c][k]) ? 0 : 1;
        }
        centre[c] = Rows.quantile(squares, known, 0.5);
      }
    }
  }

  private float meanOfNear(float[] channel) {
    float sum = 0;
    int near = 0;
    for (int k = 0; k < count; k++) {
      if (squares[k] < squaredRadius && !Float.isNaN(channel[k])) {
        sum += channel[k];
        near++;
      }
    }
    return sum / near;
  }

  /** Writes the squared distances from the centre, and returns how many are within the radius. */
  private int measure() {
    Arrays.fill(squares, 0, count, 0);
    for (int c = 0; c < centre.length; c++) {
      float[] channel = values[c];
      float mean = centre[c];
      for (int k = 0; k < count; k++) {
        float square = (channel[k] - mean) * (channel[k] - mean);
        squares[k] += square >= 0 ? square : 0;
      }
    }
    int near = 0;
    for (int k = 0; k < count; k++) {
      near += squares[k] < squaredRadius ? 1 : 0;
    }
    return near;
  }
}
