package io.horpca.model.background;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.registry.Readers;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Grid;
import io.horpca.testing.SharedData;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Real traffic from changedetection.net, with its authors' labels in sixteenths of a pixel. */
class HighwayTest extends SparkTest {
  @Test
  void beatsTheMedianAtItsBestThreshold() throws IOException {
    BlockTensor frames = read("frames");
    double[] data = frames.toArray();
    double[] labels = read("foreground_share").toArray();
    double[] median = Scene.median(frames.shape(), data);
    double medianF1 =
        IntStream.rangeClosed(1, 16)
            .mapToDouble(step -> f1Score(labels, i -> Math.abs(data[i] - median[i]) > 4 * step))
            .max()
            .orElseThrow();
    Problem problem = new Problem(frames, TensorStats.of(frames), SolverConfig.DEFAULT);
    try (Solution solution = new Background(0, null, null).solve(problem)) {
      double[] sparse = solution.sparse().toArray();
      double f1 = f1Score(labels, i -> sparse[i] != 0);
      assertTrue(f1 > medianF1 + 0.05, f1 + " against " + medianF1);
    }
  }

  /** Returns F1 over the pixels that are mostly an object or not at all. */
  private static double f1Score(double[] labels, IntPredicate flagged) {
    long truePositives =
        IntStream.range(0, labels.length).filter(flagged).filter(i -> labels[i] > 8).count();
    long wrong =
        IntStream.range(0, labels.length)
            .filter(i -> flagged.test(i) ? labels[i] == 0 : labels[i] > 8)
            .count();
    return 2.0 * (double) truePositives / (double) (2 * truePositives + wrong);
  }

  private BlockTensor read(String variable) throws IOException {
    ReadOptions options = new ReadOptions(variable, List.of(), null, TableOptions.NONE);
    String path = SharedData.path("highway.npz").toString();
    TensorSource source = Readers.open(new Input(jsc(), new HadoopStorage(jsc()), path, options));
    return source.read(Grid.whole(source.shape()));
  }
}
