package io.horpca.io.array.source;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Input;
import io.horpca.io.TensorSource;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.JoinedStore;
import io.horpca.io.array.store.Permutation;
import io.horpca.io.array.store.StoreScan;
import io.horpca.io.array.tiff.TiffReader;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.WriterFactory;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An opened array, or several on the same dimensions that are stacked along a new first mode. */
public final class ArraySource implements TensorSource {
  private final Input input;
  private final StoredFile file;
  private final List<Variable> variables;
  private final List<Dimension> dimensions;
  private final ArrayStore store;
  private final Permutation order;
  private final Shape shape;
  private final ArrayWarnings warnings;

  ArraySource(Input input, StoredFile file, List<Variable> variables) {
    this.input = input;
    this.file = file;
    this.variables = variables;
    Variable first = variables.get(0);
    store = isStacked() ? stack(variables) : first.decoded();
    order = isStacked() ? Permutation.identity(store.whole().order()) : first.order();
    shape = Shape.of(Extents.sizes(order.apply(store.whole())));
    dimensions = new ArrayList<>(first.dimensions());
    if (isStacked()) {
      dimensions.add(
          0, Dimension.labelled("variable", variables.stream().map(Variable::name).toList()));
    }
    for (int mode = dimensions.size(); mode < shape.order(); mode++) {
      dimensions.add(Dimension.labelled(Axis.numbered(mode).name(), List.of()));
    }
    warnings = new ArrayWarnings(file.toString(), variables, shape.cells());
  }

  private static ArrayStore stack(List<Variable> variables) {
    Variable first = variables.get(0);
    List<JoinedStore.Part> parts = new ArrayList<>();
    for (Variable each : variables) {
      require(
          Arrays.equals(each.sizes(), first.sizes())
              && each.dimensions().stream()
                  .map(Dimension::axis)
                  .toList()
                  .equals(first.dimensions().stream().map(Dimension::axis).toList()),
          "'%s' %s and '%s' %s are not on the same dimensions; recover them one at a time.",
          first.name(),
          Arrays.toString(first.sizes()),
          each.name(),
          Arrays.toString(each.sizes()));
      parts.add(new JoinedStore.Part("the array " + each.name(), each.decoded(), each.order()));
    }
    boolean single =
        parts.stream().allMatch(part -> part.store().type().precision() == Precision.SINGLE);
    int[] lengths = parts.stream().mapToInt(part -> 1).toArray();
    return JoinedStore.of(
        parts::get, lengths, 0, true, single ? Precision.SINGLE : Precision.DOUBLE);
  }

  /** Tells whether the first mode has a slice for each of several variables. */
  public boolean isStacked() {
    return variables.size() > 1;
  }

  @Override
  public Input input() {
    return input;
  }

  @Override
  public String format() {
    return variables.get(0).format();
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public Precision precision() {
    return store.type().precision();
  }

  @Override
  public double asStored(double value) {
    return store.type().rounded(value);
  }

  @Override
  public List<Axis> axes() {
    return dimensions.stream().map(Dimension::axis).toList();
  }

  @Override
  public Map<String, String> units() {
    Map<String, String> units = new LinkedHashMap<>();
    variables.forEach(each -> units.put(each.name(), each.attributes().text("units")));
    return units;
  }

  @Override
  public Optional<Timeline> timeline() {
    return modes(Dimension::isRegularTime).stream().map(Timeline::of).findFirst();
  }

  /** The bands of a lone raster are taken for times, as they are in a stack of dates. */
  @Override
  public Optional<SpaceTime> spaceTime() {
    List<Integer> map = modes(each -> each.isHorizontal() && !each.isTime());
    boolean isStackOfBands = format().equals(TiffReader.GEOTIFF) && shape.order() == 3;
    return Stream.concat(
            modes(Dimension::isTime).stream(), isStackOfBands ? Stream.of(0) : Stream.empty())
        .findFirst()
        .map(time -> new SpaceTime(time, map.size() == 2 ? map : List.of()));
  }

  private List<Integer> modes(Predicate<Dimension> test) {
    return IntStream.range(0, dimensions.size())
        .filter(mode -> test.test(dimensions.get(mode)))
        .boxed()
        .toList();
  }

  @Override
  public BlockTensor read(Grid grid) {
    return new StoreScan(file.toString(), store, order, warnings.newCounters(input.spark()))
        .toTensor(input.spark(), grid);
  }

  /** Takes whole chunks, in the stored order of the modes, unless a chunk is too large. */
  @Override
  public Grid scanGrid(long cells) {
    int[] stored = Extents.grown(store.tile(), store.whole(), cells);
    return Extents.cells(stored) > cells
        ? TensorSource.super.scanGrid(cells)
        : Extents.grid(shape, order.apply(new Box(new long[stored.length], stored)).extents());
  }

  /** Reads only the bytes or chunks that overlap the region. It counts nothing for the warnings. */
  @Override
  public BlockTensor readRegion(Grid grid, long[] origin) {
    int[] extents = Arrays.stream(grid.shape().sizes()).mapToInt(Math::toIntExact).toArray();
    ArrayStore region = new StoreRegion(store, order.inverse().apply(new Box(origin, extents)));
    return new StoreScan(file.toString(), region, order, Map.of()).toTensor(input.spark(), grid);
  }

  @Override
  public ResultWriter writer(@Nullable String outputFormat, WriterFactory registry) {
    return outputFormat == null || ArrayWriters.supports(outputFormat, variables)
        ? ArrayWriters.preserving(variables, outputFormat, input.storage())
        : registry.create(outputFormat, axes(), input.storage());
  }

  @Override
  public List<String> warnings() {
    return warnings.list();
  }
}
