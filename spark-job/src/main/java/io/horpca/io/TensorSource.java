package io.horpca.io;

import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.RowView;
import io.horpca.io.result.TensorKey;
import io.horpca.io.result.Unscaling;
import io.horpca.io.result.WriterFactory;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.GridPlanner;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An opened input: its shape and labels are known, and its cells can be read onto any grid. */
public interface TensorSource extends AutoCloseable {
  /** Returns the input that was opened. */
  Input input();

  /** Returns the family of the format. */
  default SourceKind kind() {
    return SourceKind.ARRAY;
  }

  /** Returns the format's short name, such as {@code npy}. */
  String format();

  /** Returns the tensor's shape. */
  Shape shape();

  /** Returns the narrowest precision that holds every stored value exactly. */
  Precision precision();

  /** Returns the tensor, lazily and uncached, in {@link #precision}. Missing cells are NaN. */
  BlockTensor read(Grid grid);

  /** Returns the tensor as {@link #read} does, but in the user's units. */
  default BlockTensor readings(Grid grid) {
    return Unscaling.apply(read(grid), TensorKey.Kind.VALUE, scaling().orElse(null));
  }

  /**
   * Returns the region that starts at {@code origin} and has the grid's shape, lazily. By default
   * this reads the whole tensor and shuffles the region; a format with random access reads less.
   */
  default BlockTensor readRegion(Grid grid, long[] origin) {
    return read(defaultGrid()).crop(grid, origin);
  }

  /**
   * Returns the slices from {@code from} up to but not {@code to} along a mode, as an array. The
   * view is valid until this source is closed.
   */
  default TensorSource slice(int mode, long from, long to) {
    return from == 0 && to == shape().size(mode) ? this : new SlicedSource(this, mode, from, to);
  }

  /** Returns a grid that suits the cluster, for reading the tensor without solving. */
  default Grid defaultGrid() {
    Workload workload = Workload.consensus(shape(), precision(), precision());
    return GridPlanner.plan(shape(), workload, ClusterResources.of(input().spark()));
  }

  /** Returns a grid whose blocks have about so many cells and are cheap to read again and again. */
  default Grid scanGrid(long cells) {
    long[] extents = shape().sizes();
    Arrays.setAll(extents, mode -> Math.max(1, cells / shape().stride(mode)));
    return Grid.of(shape(), extents);
  }

  /**
   * Returns the writer of results, or refuses a format that cannot hold them.
   *
   * @param outputFormat the user's choice; null for the input's own format
   * @param registry creates the writers of formats outside this source's family
   */
  ResultWriter writer(@Nullable String outputFormat, WriterFactory registry);

  /** Returns what a cell reads as if {@code value} was written to it: -999.9 is no float32. */
  default double asStored(double value) {
    return precision() == Precision.SINGLE ? (float) value : value;
  }

  /** Returns the names and labels of the modes. */
  default List<Axis> axes() {
    return IntStream.range(0, shape().order()).mapToObj(Axis::numbered).toList();
  }

  /** Returns the modes that are known to hold time. */
  default Optional<Timeline> timeline() {
    return Optional.empty();
  }

  /** Returns, for an array with a time coordinate, that mode and those of its map. */
  default Optional<SpaceTime> spaceTime() {
    return Optional.empty();
  }

  /** Returns, for a video, its files in order. */
  default List<Clip> clips() {
    return List.of();
  }

  /** Returns how the variables were standardised, if the tensor is not in the user's units. */
  default Optional<Scaling> scaling() {
    return Optional.empty();
  }

  /**
   * Returns the unit of each named variable, in the variables' order. It is empty where the input
   * states none.
   */
  default Map<String, String> units() {
    return Map.of();
  }

  /** Returns, for a table, the layout with which {@link TableOptions#onto} reads later rows. */
  default Optional<SavedLayout> layout() {
    return Optional.empty();
  }

  /** Returns, for a table, the view of its results as rows. */
  default Optional<RowView> rows() {
    return Optional.empty();
  }

  /** Returns warnings about the input. They are complete once the cells have been read. */
  default List<String> warnings() {
    return List.of();
  }

  /** Releases whatever opening has cached. */
  @Override
  default void close() {}
}
