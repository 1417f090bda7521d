package io.horpca.runner.speed;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.VectorOps;
import io.horpca.model.factored.kernel.GradientKernel;
import io.horpca.model.factored.kernel.GradientSums;
import io.horpca.model.factored.kernel.OutputKernel;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The factored path's kernels beside their memory floors, in nanoseconds of one core for each cell
 * of a 100x400x400 block of rank 8, with noise, 10% of outliers and 30% of gaps.
 */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(KernelBenchmarks.CELLS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@State(Scope.Thread)
public class FactoredBenchmarks {
  private static final Box BOX = Box.of(Shape.of(100, 400, 400));
  private static final int RANK = 8;
  private static final double NOISE = 0.1;
  private static final int TILE_CELLS = 1 << 15;

  @Param({"SINGLE", "DOUBLE"})
  Precision precision;

  private Block block;
  private GradientKernel gradient;
  private OutputKernel output;

  /** Plants the block. */
  @Setup
  public void prepare() {
    List<Matrix> factors =
        IntStream.range(0, BOX.order())
            .mapToObj(n -> Matrix.gaussian(BOX.extent(n), RANK, n))
            .toList();
    double[] core = Matrix.gaussian(RANK * RANK * RANK, 1, RANK).values();
    VectorOps.scale(Math.pow(core.length, -0.5), core, core.length);
    TuckerDecomposition model = new TuckerDecomposition(core, factors);
    double[] cells = model.expand(BOX);
    SplittableRandom random = new SplittableRandom(0);
    for (int i = 0; i < cells.length; i++) {
      double error = random.nextDouble() < 0.1 ? random.nextDouble(-10, 10) : 0;
      cells[i] += random.nextDouble() < 0.3 ? Double.NaN : error + NOISE * random.nextGaussian();
    }
    block = new Block(BOX, DenseBuffer.of(cells).in(precision));
    gradient = new GradientKernel(model, precision, 3 * NOISE, new long[0]);
    output = new OutputKernel(model, precision, 5 * NOISE, (box, outliers) -> {});
  }

  /** A refinement pass. */
  @Benchmark
  public GradientSums refine() {
    return gradient.sums(block);
  }

  /** The floor of a refinement pass: reading the block, a tile at a time. */
  @Benchmark
  public DenseBuffer read() {
    DenseBuffer tile = DenseBuffer.zeros(precision, TILE_CELLS);
    for (int from = 0; from < KernelBenchmarks.CELLS; from += TILE_CELLS) {
      block.cells().copyTo(from, tile, 0, Math.min(TILE_CELLS, KernelBenchmarks.CELLS - from));
    }
    return tile;
  }

  /** The pass that makes the repaired tensor. */
  @Benchmark
  public DenseBuffer repair() {
    return output.repaired(block, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** The floor of that pass: copying the block into a new one. */
  @Benchmark
  public DenseBuffer copy() {
    return block.cells().copy(precision);
  }
}
