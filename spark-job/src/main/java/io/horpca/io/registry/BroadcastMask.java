package io.horpca.io.registry;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TensorSource;
import io.horpca.spark.Engine;
import io.horpca.tensor.Axis;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * A mask that lacks some of the input's modes, and applies to every slice of those. Each executor
 * holds a bit for each of its cells.
 *
 * @param strides for each mode of the input, the step in the mask's cells; 0 if the mask lacks it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record BroadcastMask(Engine.Shared<long[]> hidden, long[] strides) implements Serializable {
  /** The bits then take 128 MB. */
  private static final long MAX_CELLS = 1 << 30;

  /** Reads a mask in one pass, or refuses one that does not fit the input. */
  static BroadcastMask of(TensorSource mask, TensorSource source) {
    Shape shape = mask.shape();
    List<Integer> own =
        IntStream.range(0, shape.order()).filter(mode -> shape.size(mode) > 1).boxed().toList();
    List<Integer> modes =
        matches(mask, own, source, 0).stream()
            .max(Comparator.comparing((List<Integer> each) -> evidence(mask, own, source, each)))
            .orElse(null);
    if (modes == null || shape.cells() > MAX_CELLS) {
      throw new BadInputException(
          ("The mask %s has shape %s, but the input has %s; give a mask of the input's shape, or"
                  + " one of up to 2^30 cells that lacks some modes, such as time.")
              .formatted(mask.input().location(), shape, source.shape()));
    }
    long[] strides = new long[source.shape().order()];
    for (int i = 0; i < own.size(); i++) {
      strides[modes.get(i)] = shape.stride(own.get(i));
      requireAligned(mask.axes().get(own.get(i)), source, modes.get(i));
    }
    BitSet hidden =
        mask.read(mask.defaultGrid())
            .aggregate(
                block -> hiddenCells(block, shape),
                (left, right) -> {
                  left.or(right);
                  return left;
                },
                shape.cells() / Byte.SIZE);
    long[] words = Arrays.copyOf(hidden.toLongArray(), (int) (shape.cells() / Long.SIZE) + 1);
    return new BroadcastMask(source.input().engine().share(words), strides);
  }

  /**
   * Returns the ascending lists of the input's modes that have the sizes of the mask's, the later
   * modes first.
   */
  private static List<List<Integer>> matches(
      TensorSource mask, List<Integer> own, TensorSource source, int from) {
    if (own.isEmpty()) {
      return List.of(List.of());
    }
    List<List<Integer>> found = new ArrayList<>();
    for (int mode = source.shape().order() - 1; mode >= from; mode--) {
      if (source.shape().size(mode) == mask.shape().size(own.get(0))) {
        for (List<Integer> rest : matches(mask, own.subList(1, own.size()), source, mode + 1)) {
          found.add(Stream.concat(Stream.of(mode), rest.stream()).toList());
        }
      }
    }
    return found;
  }

  /**
   * Where sizes repeat, equal names decide, and then leaving out time. Otherwise the last modes
   * win, as in NumPy.
   */
  private static int evidence(
      TensorSource mask, List<Integer> own, TensorSource source, List<Integer> modes) {
    int time =
        source
            .spaceTime()
            .map(SpaceTime::timeMode)
            .or(() -> source.timeline().map(Timeline::firstMode))
            .orElse(-1);
    boolean samePlaces = mask.shape().order() == source.shape().order() && own.equals(modes);
    long sameNames =
        IntStream.range(0, own.size())
            .filter(
                i ->
                    isNamed(mask, own.get(i))
                        && mask.axes()
                            .get(own.get(i))
                            .name()
                            .equals(source.axes().get(modes.get(i)).name()))
            .count();
    return 4 * (int) sameNames + (samePlaces ? 2 : 0) + (modes.contains(time) ? 0 : 1);
  }

  private static boolean isNamed(TensorSource source, int mode) {
    return !source.axes().get(mode).name().equals(Axis.numbered(mode).name());
  }

  /** Maps are stored both north up and south up, and with either axis first. */
  private static void requireAligned(Axis own, TensorSource source, int mode) {
    Axis theirs = source.axes().get(mode);
    boolean transposed =
        !own.name().startsWith("mode ")
            && !own.name().equals(theirs.name())
            && source.axes().stream().anyMatch(axis -> axis.name().equals(own.name()));
    require(
        !transposed && direction(own) * direction(theirs) >= 0,
        "The mask's '%s' does not run as the input's '%s' does; transpose or flip the mask.",
        own.name(),
        theirs.name());
  }

  /** Returns 1 for numeric labels that rise, -1 for those that fall, and otherwise 0. */
  private static double direction(Axis axis) {
    List<String> labels = axis.labels();
    double rise =
        labels.isEmpty()
            ? Double.NaN
            : NumberUtils.toDouble(labels.get(1), Double.NaN)
                - NumberUtils.toDouble(labels.get(0), Double.NaN);
    return Double.isNaN(rise) ? 0 : Math.signum(rise);
  }

  private static BitSet hiddenCells(Block block, Shape shape) {
    BitSet hidden = new BitSet();
    block
        .box()
        .forEachCell(
            shape,
            (offset, index) -> {
              if (hides(block.cells().get(offset))) {
                hidden.set((int) index);
              }
            });
    return hidden;
  }

  /** Tells whether a mask's value marks a missing cell. */
  static boolean hides(double flag) {
    return flag == 0 || Double.isNaN(flag);
  }

  /** Writes NaN to the hidden cells of a block of the region that starts at {@code origin}. */
  DenseBuffer apply(Block block, long[] origin) {
    long[] words = hidden.value();
    Box box = block.box();
    int last = box.order() - 1;
    for (int row = 0, cells = box.cells(); row < cells; row += box.extent(last)) {
      long[] first = box.coordinates(row);
      long bit = 0;
      for (int mode = 0; mode <= last; mode++) {
        bit += (first[mode] + origin[mode]) * strides[mode];
      }
      for (int i = 0; i < box.extent(last); i++, bit += strides[last]) {
        if (((words[(int) (bit / Long.SIZE)] >>> bit) & 1) != 0) {
          block.cells().set(row + i, Double.NaN);
        }
      }
    }
    return block.cells();
  }
}
