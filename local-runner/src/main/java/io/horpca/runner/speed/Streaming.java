package io.horpca.runner.speed;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The memory floor of an iteration: a pass that reads four arrays and writes three others. */
final class Streaming {
  private static final int PASSES = 15;

  private final double[][] in;
  private final double[][] out;

  Streaming(int cells) {
    in = new double[4][cells];
    out = new double[3][cells];
  }

  /** Returns the median seconds of a pass over so many cells, shared among all cores. */
  static double seconds(int cells) {
    int cores = Runtime.getRuntime().availableProcessors();
    List<Streaming> shares =
        IntStream.range(0, cores).mapToObj(core -> new Streaming(cells / cores)).toList();
    List<Double> times = new ArrayList<>();
    for (int pass = 0; pass < PASSES; pass++) {
      long begun = System.nanoTime();
      shares.parallelStream().forEach(Streaming::pass);
      times.add((double) (System.nanoTime() - begun) / 1e9);
    }
    return Measure.median(times);
  }

  void pass() {
    pass(in[0], in[1], in[2], in[3]);
  }

  private void pass(double[] b, double[] u, double[] v, double[] w) {
    double[] x = out[0];
    double[] y = out[1];
    double[] z = out[2];
    for (int i = 0; i < b.length; i++) {
      x[i] = b[i] + u[i];
      y[i] = b[i] + v[i];
      z[i] = b[i] + w[i];
    }
  }
}
