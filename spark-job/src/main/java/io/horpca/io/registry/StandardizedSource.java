package io.horpca.io.registry;

import io.horpca.io.FillValueDetector;
import io.horpca.io.ForwardingSource;
import io.horpca.io.TensorSource;
import io.horpca.io.table.infer.VariableScale;
import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** Several arrays along the first mode, each standardized on its own since it has its own units. */
final class StandardizedSource extends ForwardingSource {
  /** The sample of a variable draws about this many cells, which gives its quantiles to 1%. */
  private static final double SAMPLE_CELLS = 1 << 14;

  private final Scaling scaling;
  private final List<String> warnings = new ArrayList<>();

  /**
   * Measures the variables in one pass.
   *
   * @param fitted the scaling of an earlier fit, which is kept if it has these variables
   */
  StandardizedSource(TensorSource source, @Nullable Scaling fitted) {
    super(source);
    Shape shape = source.shape();
    double[][] samples =
        source
            .read(source.defaultGrid())
            .aggregate(block -> sample(block, shape), StandardizedSource::concatenate);
    List<VariableScale> scales = new ArrayList<>();
    for (double[] sample : samples) {
      String name = source.axes().get(0).label(scales.size());
      Arrays.sort(sample);
      scales.add(VariableScale.of(sample));
      FillValueDetector.warnings(sample).forEach(warning -> warnings.add(name + ": " + warning));
    }
    scaling =
        fitted != null && fitted.scales().size() == scales.size()
            ? fitted
            : new Scaling(
                0,
                scales.stream().map(VariableScale::centre).toList(),
                scales.stream().map(VariableScale::scale).toList());
  }

  private static double[][] sample(Block block, Shape shape) {
    long each = shape.stride(0);
    DoubleStream.Builder[] drawn = new DoubleStream.Builder[(int) shape.size(0)];
    Arrays.setAll(drawn, variable -> DoubleStream.builder());
    block
        .box()
        .forEachCell(
            shape,
            (offset, index) -> {
              double value = block.cells().get(offset);
              if (Double.isFinite(value)
                  && Hashing.uniform(0, index) < SAMPLE_CELLS / (double) each) {
                drawn[(int) (index / each)].add(value);
              }
            });
    return Arrays.stream(drawn).map(values -> values.build().toArray()).toArray(double[][]::new);
  }

  private static double[][] concatenate(double[][] left, double[][] right) {
    Arrays.setAll(left, variable -> ArrayUtils.addAll(left[variable], right[variable]));
    return left;
  }

  @Override
  public BlockTensor read(Grid grid) {
    return standardized(source.read(grid), 0);
  }

  @Override
  public BlockTensor readRegion(Grid grid, long[] origin) {
    return standardized(source.readRegion(grid, origin), (int) origin[0]);
  }

  @Override
  public BlockTensor readings(Grid grid) {
    return source.read(grid);
  }

  private BlockTensor standardized(BlockTensor readings, int firstVariable) {
    Scaling own = scaling; // The closure must not capture this.
    return readings.map(
        precision(),
        block -> {
          DenseBuffer cells = block.cells().copy(block.cells().precision());
          int each = block.box().product(1, block.box().order());
          for (int i = 0; i < cells.length(); i++) {
            cells.set(
                i, own.scaled(firstVariable + (int) block.box().start(0) + i / each, cells.get(i)));
          }
          return cells;
        });
  }

  @Override
  public Optional<Scaling> scaling() {
    return Optional.of(scaling);
  }

  @Override
  public List<String> warnings() {
    return Stream.concat(source.warnings().stream(), warnings.stream()).toList();
  }
}
