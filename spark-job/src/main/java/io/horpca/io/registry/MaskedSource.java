package io.horpca.io.registry;

import io.horpca.io.ForwardingSource;
import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.TensorSource;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.IdempotentCounter;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * An array or a video in which {@code missing-value} and {@code mask} mark further cells as
 * missing.
 */
final class MaskedSource extends ForwardingSource {
  private final List<Double> markers;
  private final @Nullable TensorSource mask;
  private final @Nullable BroadcastMask broadcast;
  private final Map<IdempotentCounter, Double> matches = new LinkedHashMap<>();

  private MaskedSource(TensorSource source, List<Double> markers, @Nullable TensorSource mask) {
    super(source);
    this.markers = markers;
    this.mask = mask;
    broadcast =
        mask == null || mask.shape().equals(source.shape()) ? null : BroadcastMask.of(mask, source);
  }

  /** Applies the input's options to its opened source, which the result then owns. */
  static TensorSource around(TensorSource source, Input input) throws IOException {
    List<Double> markers =
        input.options().missingValues().stream().filter(value -> !value.isNaN()).toList();
    String location = input.options().mask();
    if (location == null) {
      return markers.isEmpty() ? source : new MaskedSource(source, markers, null);
    }
    return new MaskedSource(source, markers, openMask(input, location));
  }

  /** Opens {@code PATH}, or the array {@code PATH#NAME} of a file that holds several. */
  private static TensorSource openMask(Input input, String location) throws IOException {
    int hash = location.lastIndexOf('#');
    boolean named = hash > 0 && !exists(input, new Path(location));
    String name = named ? location.substring(hash + 1) : null;
    ReadOptions options = new ReadOptions(name, List.of(), null, TableOptions.NONE);
    String path = named ? location.substring(0, hash) : location;
    try {
      return Readers.open(new Input(input.spark(), input.storage(), path, options));
    } catch (BadInputException e) {
      // `variable` would choose from the input, not from the mask.
      String message = String.valueOf(e.getMessage()).replace("`variable`", "`mask` PATH#NAME");
      throw new BadInputException(message, e);
    }
  }

  private static boolean exists(Input input, Path path) throws IOException {
    return input.storage().fileSystem(path).exists(path);
  }

  @Override
  public BlockTensor read(Grid grid) {
    return masked(each -> each.read(grid), new long[shape().order()], matches);
  }

  /** A marker that a region lacks may occur elsewhere, so these matches raise no warning. */
  @Override
  public BlockTensor readRegion(Grid grid, long[] origin) {
    return masked(each -> each.readRegion(grid, origin), origin, new HashMap<>());
  }

  private BlockTensor masked(
      Function<TensorSource, BlockTensor> read,
      long[] origin,
      Map<IdempotentCounter, Double> counters) {
    BlockTensor tensor = read.apply(source);
    for (double marker : markers) {
      double stored = source.asStored(marker);
      IdempotentCounter counter = new IdempotentCounter(tensor.spark());
      counters.put(counter, marker);
      tensor = tensor.map(precision(), block -> withoutMarker(block, stored, counter));
    }
    BroadcastMask repeated = broadcast; // The closure must not capture this.
    if (repeated != null) {
      return tensor.map(precision(), block -> repeated.apply(block, origin));
    }
    return mask == null
        ? tensor
        : tensor.zip(read.apply(mask), precision(), MaskedSource::applyMask);
  }

  // Both steps write to the block: a source's tensor is uncached, so this task has just read it.

  private static DenseBuffer withoutMarker(Block block, double marker, IdempotentCounter counter) {
    DenseBuffer cells = block.cells();
    long count = 0;
    for (int i = 0; i < cells.length(); i++) {
      if (cells.get(i) == marker) {
        cells.set(i, Double.NaN);
        count++;
      }
    }
    counter.report(block.box(), count);
    return cells;
  }

  private static DenseBuffer applyMask(Block block, Block mask) {
    DenseBuffer cells = block.cells();
    for (int i = 0; i < cells.length(); i++) {
      if (BroadcastMask.hides(mask.cells().get(i))) {
        cells.set(i, Double.NaN);
      }
    }
    return cells;
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(source.warnings());
    if (mask != null) {
      warnings.addAll(mask.warnings());
    }
    matches.forEach(
        (counter, marker) -> {
          if (counter.total(shape().cells()).equals(OptionalLong.of(0))) {
            warnings.add("No cell equals `missing-value` " + marker + ".");
          }
        });
    return warnings.stream().distinct().toList();
  }

  @Override
  public void close() {
    source.close();
    if (mask != null) {
      mask.close();
    }
  }
}
