package io.horpca.pipeline.domain;

import io.horpca.io.result.Coverage;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The places of a grid that have no reading at any time, such as land in a map of the sea. They are
 * no gaps, and stay empty.
 *
 * @param coverage marks them at every time
 * @param places their number, in which each variable counts on its own
 * @param cells their number over all times
 */
public record EmptyPlaces(BlockTensor coverage, long places, long cells) {
  /**
   * Finds them in one pass, which sends the driver a bit for each place. With a single time, a
   * place cannot be told from a gap.
   */
  static Optional<EmptyPlaces> find(BlockTensor readings, int timeMode) {
    long times = readings.shape().size(timeMode);
    if (times < 2) {
      return Optional.empty();
    }
    HashMap<Box, BitSet> seen =
        readings.aggregate(
            block -> observedPlaces(block, timeMode),
            (left, right) -> {
              right.forEach(
                  (box, bits) -> left.computeIfAbsent(box, unused -> new BitSet()).or(bits));
              return left;
            });
    long places =
        readings.shape().fibres(timeMode)
            - seen.values().stream().mapToLong(BitSet::cardinality).sum();
    if (places == 0) {
      return Optional.empty();
    }
    Engine.Shared<HashMap<Box, BitSet>> shared = readings.engine().share(seen);
    BlockTensor coverage =
        readings.map(Precision.SINGLE, block -> codes(block.box(), timeMode, shared.value()));
    return Optional.of(new EmptyPlaces(coverage, places, places * times));
  }

  /** Returns the warning that says so. */
  public String warning() {
    return "%s places have no reading at any time, as land has in a map of the sea; each variable counts on its own. They stay empty and do not count as missing; `extend` all fills them."
        .formatted(places);
  }

  /** Returns the box of a block's places: its slice at the tensor's first time. */
  private static Box placesOf(Box box, int timeMode) {
    long[] origin = box.origin();
    int[] extents = box.extents();
    origin[timeMode] = 0;
    extents[timeMode] = 1;
    return new Box(origin, extents);
  }

  private static HashMap<Box, BitSet> observedPlaces(Block block, int timeMode) {
    BitSet seen = new BitSet();
    forEachCell(
        block.box(),
        timeMode,
        (cell, place) -> {
          if (Double.isFinite(block.cells().get(cell))) {
            seen.set(place);
          }
        });
    return new HashMap<>(Map.of(placesOf(block.box(), timeMode), seen));
  }

  private static DenseBuffer codes(Box box, int timeMode, Map<Box, BitSet> seen) {
    BitSet own = Objects.requireNonNull(seen.get(placesOf(box, timeMode)));
    float[] codes = new float[box.cells()];
    float empty = (float) Coverage.NEVER_EXISTED.code();
    forEachCell(box, timeMode, (cell, place) -> codes[cell] = own.get(place) ? 0 : empty);
    return DenseBuffer.of(codes);
  }

  private interface CellVisitor {
    void visit(int cell, int place);
  }

  private static void forEachCell(Box box, int timeMode, CellVisitor visitor) {
    int inner = box.product(timeMode + 1, box.order());
    for (int run = 0, runs = box.cells() / inner; run < runs; run++) {
      int firstPlace = run / box.extent(timeMode) * inner;
      for (int i = 0; i < inner; i++) {
        visitor.visit(run * inner + i, firstPlace + i);
      }
    }
  }

  /** Returns a result with NaN at these places in each tensor of values. */
  OutputTensors blank(OutputTensors result) {
    OutputTensors blanked = result;
    for (Map.Entry<TensorKey, BlockTensor> named : result.named().entrySet()) {
      if (named.getKey().kind() == TensorKey.Kind.VALUE) {
        BlockTensor values = named.getValue();
        blanked =
            blanked.with(
                named.getKey(), values.zip(coverage, values.precision(), EmptyPlaces::blank));
      }
    }
    return blanked;
  }

  private static DenseBuffer blank(Block values, Block codes) {
    DenseBuffer cells = values.cells().copy(values.cells().precision());
    for (int i = 0; i < cells.length(); i++) {
      if (codes.cells().get(i) != 0) {
        cells.set(i, Double.NaN);
      }
    }
    return cells;
  }
}
