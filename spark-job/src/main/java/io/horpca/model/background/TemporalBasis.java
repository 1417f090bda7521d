package io.horpca.model.background;

import io.horpca.decompose.Hosvd;
import io.horpca.decompose.HosvdResult;
import io.horpca.decompose.RankRule;
import io.horpca.linalg.Factorizations;
import io.horpca.linalg.Matrix;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The backgrounds of consecutive frames as linear combinations of a few pictures, from which their
 * Tucker factors follow without another pass. The pictures are chosen by Gram-Schmidt with pivoting
 * on a sample of the pixels, so only they are ever computed in full.
 */
public final class TemporalBasis implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Empirical: further pictures describe passing shadows, and not the light. */
  private static final int MAX_RANK = 12;

  /** The pictures hold no more values than this, unless that is fewer than two frames. */
  private static final int MAX_CELLS = 1 << 24;

  /** A frame is spanned if it is off by this fraction of the contrast, which is about the noise. */
  private static final double TOLERANCE = 0.03;

  /** The sample has this many rows and columns: a hundred pixels for each coefficient. */
  private static final int SAMPLE_SIDE = 32;

  private final FrameSize size;

  /** By channel, row and column. */
  private final List<float[]> pictures;

  /** A row for each frame, and a column for each picture. */
  private final Matrix weights;

  private TemporalBasis(FrameSize size, List<float[]> pictures, Matrix weights) {
    this.size = size;
    this.pictures = pictures;
    this.weights = weights;
  }

  /** Approximates frames that have no missing value. */
  public static TemporalBasis of(List<Pixels> frames, FrameSize size) {
    double[][] rests = frames.stream().map(frame -> sample(frame, size)).toArray(double[][]::new);
    double[] first = rests[0];
    double mean = Arrays.stream(first).average().orElseThrow();
    double floor =
        TOLERANCE * TOLERANCE * Arrays.stream(first).map(v -> (v - mean) * (v - mean)).sum();
    int maxRank = Math.max(2, Math.min(MAX_RANK, MAX_CELLS / size.cells()));
    Matrix weights = Matrix.zeros(frames.size(), maxRank);
    List<float[]> pictures = new ArrayList<>();
    while (pictures.size() < maxRank) {
      double[] squares = Arrays.stream(rests).mapToDouble(rest -> dot(rest, rest)).toArray();
      int pivot =
          IntStream.range(0, squares.length).reduce(0, (a, b) -> squares[b] > squares[a] ? b : a);
      if (squares[pivot] <= floor && !pictures.isEmpty()) {
        break;
      }
      double[] direction = rests[pivot].clone();
      for (int frame = 0; squares[pivot] > 0 && frame < rests.length; frame++) {
        double weight = dot(rests[frame], direction) / squares[pivot];
        weights.set(frame, pictures.size(), weight);
        for (int i = 0; i < direction.length; i++) {
          rests[frame][i] -= weight * direction[i];
        }
      }
      float[] picture = render(frames.get(pivot), size);
      for (int j = 0; j < pictures.size(); j++) {
        addScaled((float) -weights.get(pivot, j), pictures.get(j), picture);
      }
      pictures.add(picture);
    }
    return new TemporalBasis(size, pictures, weights.firstColumns(pictures.size()));
  }

  /** Returns the basis of these frames and then those of another. */
  public TemporalBasis followedBy(TemporalBasis later) {
    List<Pixels> both = new ArrayList<>();
    pictures.forEach(picture -> both.add(pixels(picture)));
    later.pictures.forEach(picture -> both.add(pixels(picture)));
    TemporalBasis joint = of(both, size);
    Matrix all = Matrix.zeros(weights.rows() + later.weights.rows(), joint.rank());
    all.addAt(0, weights.times(joint.weights.rowRange(0, rank())));
    all.addAt(weights.rows(), later.weights.times(joint.weights.rowRange(rank(), both.size())));
    return new TemporalBasis(size, joint.pictures, all);
  }

  /** Returns the number of pictures. */
  public int rank() {
    return pictures.size();
  }

  /**
   * Returns the HOSVD of the frames, as a tensor of this shape. It decomposes only the pictures.
   */
  public HosvdResult decompose(Engine engine, Shape shape, int timeMode, RankRule rule) {
    Factorizations.Svd svd = Factorizations.svd(weights);
    List<Pixels> rotated = new ArrayList<>();
    for (int i = 0; i < svd.values().length; i++) {
      float[] picture = new float[size.cells()];
      for (int j = 0; j < rank(); j++) {
        addScaled((float) (svd.values()[i] * svd.right().get(j, i)), pictures.get(j), picture);
      }
      rotated.add(pixels(picture));
    }
    Block core = new VideoAxes(shape, timeMode).block(0, rotated, Units.IDENTITY, Precision.SINGLE);
    long[] sizes = shape.sizes();
    sizes[timeMode] = rotated.size();
    Grid grid = Grid.whole(Shape.of(sizes));
    return Hosvd.of(BlockTensor.broadcast(engine.inMemory(), grid, core.cells()), rule)
        .expand(timeMode, svd.left());
  }

  private Pixels pixels(float[] picture) {
    return (channel, row, into) ->
        System.arraycopy(
            picture, (channel * size.rows() + row) * into.length, into, 0, into.length);
  }

  private static float[] render(Pixels frame, FrameSize size) {
    float[] picture = new float[size.cells()];
    float[] line = new float[size.columns()];
    for (int i = 0; i < size.channels() * size.rows(); i++) {
      frame.read(i / size.rows(), i % size.rows(), line);
      System.arraycopy(line, 0, picture, i * line.length, line.length);
    }
    return picture;
  }

  private static double[] sample(Pixels frame, FrameSize size) {
    int rows = Math.min(SAMPLE_SIDE, size.rows());
    int columns = Math.min(SAMPLE_SIDE * SAMPLE_SIDE / rows, size.columns());
    double[] values = new double[size.channels() * rows * columns];
    float[] line = new float[size.columns()];
    for (int i = 0, at = 0; i < size.channels() * rows; i++) {
      frame.read(i / rows, (int) ((i % rows + 0.5) * size.rows() / rows), line);
      for (int j = 0; j < columns; j++) {
        values[at++] = line[(int) ((j + 0.5) * line.length / columns)];
      }
    }
    return values;
  }

  private static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  private static void addScaled(float factor, float[] x, float[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * x[i];
    }
  }
}
