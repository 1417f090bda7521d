package io.horpca.pipeline.domain;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TensorSource;
import io.horpca.io.result.RowView;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The variables of a tensor.
 *
 * @param mode the mode that has a slice for each; -1 if there is only one
 */
record Variables(int mode, List<String> names) implements Serializable {
  /** The sample of a variable draws about this many cells, which gives its quantiles to 1%. */
  private static final double SAMPLE_CELLS = 1 << 14;

  /** Receives the consecutive cells of one variable in a box. */
  interface RunVisitor {
    void visit(int variable, int from, int to);
  }

  static Variables of(TensorSource source) {
    return source
        .scaling()
        .map(scaling -> new Variables(scaling.mode(), source.axes().get(scaling.mode()).labels()))
        .orElseGet(
            () ->
                new Variables(
                    -1, source.rows().map(RowView::valueColumns).orElse(List.of("values"))));
  }

  int count() {
    return names.size();
  }

  /** Returns the variable that an option names, or refuses the name. */
  int find(String option, String name) {
    int index = ColumnNames.indexOf(names, name);
    require(
        index >= 0,
        "%s names %s, which is no variable of the input. Its variables are %s.",
        option,
        TableWarnings.quote(name),
        TableWarnings.list(names));
    return index;
  }

  /** Visits all cells of a box, in order. */
  void forEachRun(Box box, RunVisitor visitor) {
    int cells = box.cells();
    int run = mode < 0 ? cells : box.product(mode + 1, box.order());
    for (int from = 0; from < cells; from += run) {
      visitor.visit(
          mode < 0 ? 0 : (int) box.start(mode) + from / run % box.extent(mode), from, from + run);
    }
  }

  /**
   * Returns a sorted sample of the finite values of some variables, and none of the others. One
   * pass.
   */
  double[][] sample(BlockTensor tensor, BitSet wanted) {
    Shape shape = tensor.shape();
    double rate = SAMPLE_CELLS * count() / (double) shape.cells();
    double[][] samples =
        tensor.aggregate(
            block -> sample(block, shape, wanted, rate),
            (left, right) -> {
              Arrays.setAll(
                  left,
                  v ->
                      DoubleStream.concat(Arrays.stream(left[v]), Arrays.stream(right[v]))
                          .toArray());
              return left;
            });
    Arrays.stream(samples).forEach(Arrays::sort);
    return samples;
  }

  private double[][] sample(Block block, Shape shape, BitSet wanted, double rate) {
    DoubleStream.Builder[] drawn = new DoubleStream.Builder[count()];
    Arrays.setAll(drawn, variable -> DoubleStream.builder());
    forEachRun(
        block.box(),
        (variable, from, to) -> {
          for (int i = from; i < to && wanted.get(variable); i++) {
            if (Double.isFinite(block.cells().get(i))
                && Hashing.uniform(0, shape.index(block.box().coordinates(i))) < rate) {
              drawn[variable].add(block.cells().get(i));
            }
          }
        });
    return Arrays.stream(drawn).map(values -> values.build().toArray()).toArray(double[][]::new);
  }
}
