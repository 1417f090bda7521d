package io.horpca.pipeline.video;

import io.horpca.io.result.TensorKey;
import io.horpca.model.background.mask.Mask;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import io.horpca.model.background.scene.Separation;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Renders the outputs of a separated frame as the samples that a frame writer takes.
 *
 * @param maxSample the sample that stands for the white level
 */
record FramePainter(FrameSize size, int whiteLevel, int maxSample) implements Serializable {
  /** Returns the mask, the low-rank frame, the magnitude of the sparse one, or the repaired one. */
  byte[] paint(TensorKey part, Pixels input, Separation separation) {
    Mask mask = separation.foreground();
    if (part.equals(TensorKey.MASK)) {
      byte[] pixels = new byte[size.pixels()];
      for (int run = 0; run < mask.size(); run++) {
        int row = mask.row(run) * size.columns();
        Arrays.fill(pixels, row + mask.start(run), row + mask.end(run), (byte) 0xff);
      }
      return pixels;
    }
    byte[] samples = new byte[size.cells() * sampleBytes()];
    Pixels background = separation.background();
    if (!part.equals(TensorKey.SPARSE)) {
      fill(part.equals(TensorKey.LOW_RANK) ? background : input, samples);
    }
    if (part.equals(TensorKey.SPARSE)) {
      overwrite(mask, distance(input, background), samples);
    } else if (part.equals(TensorKey.REPAIRED)) {
      overwrite(mask, background, samples);
    }
    return samples;
  }

  private Pixels distance(Pixels first, Pixels second) {
    float[] other = new float[size.columns()];
    return (channel, row, into) -> {
      first.read(channel, row, into);
      second.read(channel, row, other);
      for (int x = 0; x < into.length; x++) {
        into[x] = Math.abs(into[x] - other[x]);
      }
    };
  }

  private void fill(Pixels picture, byte[] samples) {
    float[] line = new float[size.columns()];
    for (int row = 0; row < size.rows(); row++) {
      for (int channel = 0; channel < size.channels(); channel++) {
        picture.read(channel, row, line);
        quantize(line, 0, line.length, row * line.length * size.channels() + channel, samples);
      }
    }
  }

  private void overwrite(Mask mask, Pixels picture, byte[] samples) {
    float[] line = new float[size.columns()];
    for (int channel = 0; channel < size.channels(); channel++) {
      for (int run = 0; run < mask.size(); run++) {
        int row = mask.row(run);
        if (run == 0 || row != mask.row(run - 1)) {
          picture.read(channel, row, line);
        }
        int first = row * line.length * size.channels() + channel;
        quantize(line, mask.start(run), mask.end(run), first, samples);
      }
    }
  }

  /** The values lie between 0 and the white level. */
  private void quantize(float[] line, int from, int to, int firstSample, byte[] samples) {
    float gain = (float) maxSample / whiteLevel;
    int last = sampleBytes() - 1;
    int step = size.channels() * sampleBytes();
    for (int x = from, at = firstSample * sampleBytes() + from * step; x < to; x++, at += step) {
      int level = (int) (line[x] * gain + 0.5f);
      samples[at] = (byte) (level >> 8);
      samples[at + last] = (byte) level;
    }
  }

  private int sampleBytes() {
    return maxSample > 0xff ? 2 : 1;
  }
}
