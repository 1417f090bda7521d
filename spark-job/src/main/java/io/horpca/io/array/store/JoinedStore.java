package io.horpca.io.array.store;

import io.horpca.io.fs.CorruptFiles;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Arrays that are joined along one mode, as by NumPy's {@code concatenate} or {@code stack}. A
 * cursor opens only the parts that a box meets, one at a time.
 *
 * @param isNewMode whether the parts lack that mode, and are one slice each
 * @param starts the first slice of each part, and then the mode's size
 * @param tile that of the first part
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record JoinedStore(
    Parts parts, int mode, boolean isNewMode, int[] starts, Box whole, ElementType type, int[] tile)
    implements ArrayStore {
  /** A part that is one compressed stream is best read at once, up to what a task can hold. */
  private static final long MAX_STREAM_CELLS = 1 << 25;

  /**
   * One of the arrays.
   *
   * @param name of its file, for messages
   * @param order from its stored order of modes to the order in which it is joined
   */
  public record Part(String name, ArrayStore store, Permutation order) implements Serializable {
    /** Returns the box of the array, as it is joined. */
    public Box box() {
      return order.apply(store.whole());
    }
  }

  /** Gives any task the parts. */
  @FunctionalInterface
  public interface Parts extends Serializable {
    /** Returns one by its number. */
    Part get(int number);
  }

  /**
   * Joins parts whose other modes have the same sizes.
   *
   * @param lengths the number of slices in each part
   */
  public static JoinedStore of(
      Parts parts, int[] lengths, int mode, boolean isNewMode, Precision precision) {
    Part first = parts.get(0);
    ArrayStore stored = first.store;
    int[] unit =
        stored.sequential() ? Extents.run(stored.whole(), MAX_STREAM_CELLS) : stored.tile();
    Box tile = first.order.apply(new Box(stored.whole().origin(), unit));
    long[] sizes = Extents.sizes(isNewMode ? withMode(first.box(), mode, 0) : first.box());
    sizes[mode] = Arrays.stream(lengths).asLongStream().sum();
    Box whole = Extents.whole(sizes);
    int[] starts = new int[lengths.length + 1];
    for (int part = 0; part < lengths.length; part++) {
      starts[part + 1] = starts[part] + lengths[part];
    }
    return new JoinedStore(
        parts,
        mode,
        isNewMode,
        starts,
        whole,
        ElementType.of(precision),
        (isNewMode ? withMode(tile, mode, 0) : tile).extents());
  }

  private static Box withMode(Box box, int mode, long start) {
    return new Box(
        ArrayUtils.insert(mode, box.origin(), start), ArrayUtils.insert(mode, box.extents(), 1));
  }

  @Override
  public Cursor open() {
    return new PartCursor();
  }

  private final class PartCursor implements Cursor {
    private final Map<Tally, Long> counts = new EnumMap<>(Tally.class);

    @Override
    public DenseBuffer read(Box box) throws IOException {
      Block block = new Block(box, DenseBuffer.zeros(type.precision(), box.cells()));
      int found = Arrays.binarySearch(starts, (int) box.start(mode));
      for (int part = found < 0 ? -found - 2 : found; starts[part] < box.end(mode); part++) {
        long[] origin = box.origin();
        int[] extents = box.extents();
        origin[mode] = Math.max(box.start(mode), starts[part]);
        extents[mode] = (int) (Math.min(box.end(mode), starts[part + 1]) - origin[mode]);
        Box shared = new Box(origin, extents);
        origin[mode] -= starts[part];
        Box own =
            isNewMode
                ? new Box(ArrayUtils.remove(origin, mode), ArrayUtils.remove(extents, mode))
                : new Box(origin, extents);
        Part each = parts.get(part);
        block.paste(new Block(shared, CorruptFiles.withFileName(each.name, () -> read(each, own))));
      }
      return block.cells();
    }

    private DenseBuffer read(Part part, Box box) throws IOException {
      Box stored = part.order.inverse().apply(box);
      try (Cursor cursor = part.store.open()) {
        Block block = new Block(stored, cursor.read(stored));
        for (Tally tally : Tally.values()) {
          counts.merge(tally, cursor.count(tally), Long::sum);
        }
        return part.order.apply(block).cells();
      }
    }

    @Override
    public long count(Tally tally) {
      return counts.getOrDefault(tally, 0L);
    }

    @Override
    public void close() {}
  }
}
