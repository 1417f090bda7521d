package io.horpca.io;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.WriterFactory;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A tensor that is in no file: the caller's array, or a part of a result. */
public record InMemorySource(
    Input input,
    Shape shape,
    Precision precision,
    List<Axis> axes,
    Function<Grid, BlockTensor> blocks)
    implements TensorSource {

  public InMemorySource {
    require(
        input.options().equals(ReadOptions.NONE),
        "The earlier run read a table, and %s is none; give a table.",
        input.location());
  }

  public static List<Axis> numbered(Shape shape) {
    return IntStream.range(0, shape.order()).mapToObj(Axis::numbered).toList();
  }

  @Override
  public String format() {
    return "memory";
  }

  /** The caller may cache and release what it gets, so that must be an RDD of its own. */
  @Override
  public BlockTensor read(Grid grid) {
    return blocks.apply(grid).map(precision, block -> block.cells());
  }

  @Override
  public ResultWriter writer(@Nullable String outputFormat, WriterFactory registry) {
    return registry.create(outputFormat == null ? "npy" : outputFormat, axes, input.storage());
  }
}
