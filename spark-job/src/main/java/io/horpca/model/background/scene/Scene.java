package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.io.Serializable;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * What a fixed camera sees when nothing moves: a reference picture, and each pixel's noise about
 * it. The pictures lie on a canvas, which is the frame with a margin for the camera's shake.
 */
public final class Scene implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Parameters parameters;
  private final float[][][] reference;
  private final float[][][] secondMode;
  private final float[][][] whitening;

  /**
   * All of a scene but its pictures.
   *
   * @param margin 0 for a steady camera
   * @param cellSide that of the {@link Lattice}
   * @param noise the standard deviation of a typical pixel's noise
   */
  public record Parameters(FrameSize size, int margin, int cellSide, Levels levels, float noise)
      implements Serializable {
    /** Returns the noise as a fraction of the scene's contrast. */
    public float relativeNoise() {
      return noise / levels.contrast();
    }

    FrameSize canvas() {
      return new FrameSize(size.rows() + 2 * margin, size.columns() + 2 * margin, size.channels());
    }
  }

  Scene(Parameters parameters, float[][][] reference, float[][][] second, float[][][] whitening) {
    this.parameters = parameters;
    this.reference = reference;
    this.secondMode = second;
    this.whitening = whitening;
  }

  /** Returns the sizes of the array that {@link #toArray} gives: planes, rows and columns. */
  public static long[] arraySizes(Parameters parameters) {
    FrameSize canvas = parameters.canvas();
    return new long[] {
      canvas.channels() * (canvas.channels() + 5L) / 2, canvas.rows(), canvas.columns()
    };
  }

  /** Returns the scene that {@link #toArray} was called on. */
  public static Scene fromArray(Parameters parameters, float[] values) {
    FrameSize canvas = parameters.canvas();
    float[][][] planes = new float[(int) arraySizes(parameters)[0]][canvas.rows()][];
    for (int line = 0; line < planes.length * canvas.rows(); line++) {
      planes[line / canvas.rows()][line % canvas.rows()] =
          Arrays.copyOfRange(values, line * canvas.columns(), (line + 1) * canvas.columns());
    }
    int channels = canvas.channels();
    return new Scene(
        parameters,
        Arrays.copyOf(planes, channels),
        Arrays.copyOfRange(planes, channels, 2 * channels),
        Arrays.copyOfRange(planes, 2 * channels, planes.length));
  }

  /** Returns the planes of the reference, the second mode and the whitening, in row-major order. */
  public float[] toArray() {
    FloatBuffer values = FloatBuffer.allocate((int) arraySizes(parameters)[0] * canvas().pixels());
    Stream.of(reference, secondMode, whitening)
        .flatMap(Arrays::stream)
        .flatMap(Arrays::stream)
        .forEachOrdered(values::put);
    return values.array();
  }

  /** Returns the parameters. */
  public Parameters parameters() {
    return parameters;
  }

  FrameSize canvas() {
    return parameters.canvas();
  }

  Levels levels() {
    return parameters.levels();
  }

  /** Returns each pixel's main mode, by channel, row and column. */
  float[][][] reference() {
    return reference;
  }

  /** Returns each pixel's second mode, or NaN. */
  float[][][] secondMode() {
    return secondMode;
  }

  /** Returns the planes that {@link NoiseEstimator#whiten} writes. */
  float[][][] whitening() {
    return whitening;
  }

  /** Returns the background of a frame, in the input's units and within its range. */
  Pixels background(Shift shift, Lighting lighting) {
    int margin = parameters.margin();
    Pixels moved =
        shift
            .inverse()
            .plus(margin, margin)
            .resample(
                lighting.applyTo(reference),
                canvas(),
                parameters.size().columns(),
                Shift.Border.REPEATED);
    return (channel, row, into) -> {
      moved.read(channel, row, into);
      lighting.clip(into); // Cubic convolution overshoots.
      Rows.affine(1, levels().black(), into);
    };
  }

  /** Returns the planes of a picture as one. */
  static Pixels pixels(float[][][] planes) {
    return (channel, row, into) -> System.arraycopy(planes[channel][row], 0, into, 0, into.length);
  }

  /** Returns a frame, less the black level, on the canvas. */
  static Pixels onCanvas(Pixels frame, Shift shift, FrameSize size, int margin) {
    return shift
        .plus(-margin, -margin)
        .resample(frame, size, size.columns() + 2 * margin, Shift.Border.MISSING);
  }

  /** Returns an aligner of frames to a picture on the canvas. */
  static Aligner aligner(float[][][] picture, FrameSize size, int margin) {
    return new Aligner(
        (channel, row, into) ->
            System.arraycopy(picture[channel][row + margin], margin, into, 0, into.length),
        size);
  }
}
