package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.io.Serializable;

/** A frame's light: its background is (offset + gain * reference) * field, in each channel. */
final class Lighting implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Lattice lattice;
  private final Exposure exposure;
  private final float[][] field;

  /** The range of the sample's values and this frame's. */
  private float min;

  private float max;

  /** Fits a frame's values at the lattice's points to the reference's. */
  Lighting(Lattice lattice, float[][] frame, float[][] reference, Levels levels) {
    this.lattice = lattice;
    exposure = Exposure.fit(frame, reference);
    field = GainField.fit(lattice, frame, reference, exposure, levels);
    min = levels.min();
    max = levels.max();
    for (float[] channel : frame) {
      for (float value : channel) {
        if (value < min || value > max) {
          min = Math.min(min, value);
          max = Math.max(max, value);
        }
      }
    }
  }

  Exposure exposure() {
    return exposure;
  }

  /** Returns a picture of the scene under this light, clipped as the camera clips it. */
  Pixels applyTo(float[][][] picture) {
    Pixels gains = gains();
    return (channel, row, into) -> {
      gains.read(channel, row, into);
      light(exposure.gain(channel), exposure.offset(channel), picture[channel][row], into);
      clip(into);
    };
  }

  /** Clamps a row to the range of values that the camera has shown. */
  void clip(float[] row) {
    Rows.clamp(min, max, row);
  }

  private static void light(float gain, float offset, float[] picture, float[] gains) {
    for (int x = 0; x < gains.length; x++) {
      gains[x] *= offset + gain * picture[x];
    }
  }

  /** Returns a frame as it would look under the reference's light. */
  Pixels removeFrom(Pixels frame) {
    Pixels gains = gains();
    float[] line = new float[lattice.size().columns()];
    return (channel, row, into) -> {
      gains.read(channel, row, line);
      frame.read(channel, row, into);
      for (int x = 0; x < into.length; x++) {
        into[x] /= line[x];
      }
      float inverse = 1 / exposure.gain(channel);
      Rows.affine(inverse, -inverse * exposure.offset(channel), into);
    };
  }

  /**
   * Returns a frame's values at the lattice's points as they would be under the reference's light.
   */
  float[][] removeFrom(float[][] points) {
    float[][] corrected = new float[points.length][points[0].length];
    int[] columns = lattice.frameColumns();
    Pixels gains = gains();
    float[] line = new float[lattice.size().columns()];
    for (int c = 0; c < points.length; c++) {
      for (int i = 0, at = 0; i < lattice.rows(); i++) {
        gains.read(c, lattice.row(i), line);
        for (int j = 0; j < columns.length; j++, at++) {
          corrected[c][at] =
              (points[c][at] / line[columns[j]] - exposure.offset(c)) / exposure.gain(c);
        }
      }
    }
    return corrected;
  }

  /** Returns the field at every pixel, by bilinear interpolation. It is cheapest in row order. */
  private Pixels gains() {
    int channels = lattice.size().channels();
    float[][] upper = new float[channels][lattice.size().columns()];
    float[][] lower = new float[channels][lattice.size().columns()];
    int[] loaded = new int[channels];
    return (channel, row, into) -> {
      float y = lattice.down(row);
      int cell = Math.min((int) y, lattice.cellRows() - 1);
      if (loaded[channel] != cell + 1) {
        loaded[channel] = cell + 1;
        expand(channel, cell, upper[channel]);
        expand(channel, cell + 1, lower[channel]);
      }
      blend(y - cell, upper[channel], lower[channel], into);
    };
  }

  private static void blend(float fraction, float[] upper, float[] lower, float[] into) {
    for (int x = 0; x < into.length; x++) {
      into[x] = upper[x] + fraction * (lower[x] - upper[x]);
    }
  }

  private void expand(int channel, int nodeRow, float[] into) {
    int cells = lattice.cellColumns();
    float[] nodes = field[channel];
    float step = (float) cells / into.length;
    for (int cell = 0, x = 0; cell < cells; cell++) {
      float left = nodes[nodeRow * (cells + 1) + cell];
      float slope = step * (nodes[nodeRow * (cells + 1) + cell + 1] - left);
      float value = left + slope * (x + 0.5f - cell / step);
      for (int end = (int) (((cell + 1L) * into.length + cells / 2) / cells); x < end; x++) {
        into[x] = value;
        value += slope;
      }
    }
  }
}
