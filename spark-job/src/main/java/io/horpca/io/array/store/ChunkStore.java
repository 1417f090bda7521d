package io.horpca.io.array.store;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.ByteSource;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An array stored as chunks of one shape, which may extend past its upper edges. Any chunk may be
 * absent.
 *
 * @param chunk the first chunk
 * @param fill the fill value of absent chunks
 */
public record ChunkStore(Box whole, Box chunk, ElementType type, double fill, Chunks chunks)
    implements ArrayStore {
  /** The largest chunk once decoded, which is one Java array. */
  public static final int MAX_CHUNK_BYTES = 1 << 30;

  /** Returns the first of the tiles that cover an array, or refuses their sizes. */
  public static Box firstTile(Box whole, long[] sizes) {
    CorruptFiles.check(
        sizes.length == whole.order()
            && Arrays.stream(sizes).allMatch(size -> size >= 1 && size <= Integer.MAX_VALUE),
        "Its chunk shape %s does not suit its shape",
        Arrays.toString(sizes));
    return new Box(whole.origin(), Arrays.stream(sizes).mapToInt(Math::toIntExact).toArray());
  }

  /** Returns the first chunk of an array, or refuses its sizes. */
  public static Box firstChunk(Box whole, long[] sizes, int bytesPerCell) {
    Box chunk = firstTile(whole, sizes);
    require(
        Extents.cells(chunk) <= MAX_CHUNK_BYTES / bytesPerCell,
        "A chunk of shape %s takes more than the limit of 1 GiB; store it in smaller chunks.",
        Arrays.toString(sizes));
    return chunk;
  }

  @Override
  public int[] tile() {
    return chunk.extents();
  }

  @Override
  public Cursor open() throws IOException {
    return new ChunkCursor(chunks.open());
  }

  /** Where the chunks are, and how they are encoded. */
  public interface Chunks extends Serializable {
    /** Opens them for one thread. */
    Reader open() throws IOException;
  }

  /** Opened chunks. */
  public interface Reader extends Closeable {
    /**
     * Returns all cells of a chunk, including those past the array's edge; null if it is absent.
     */
    @Nullable DenseBuffer read(Box chunk) throws IOException;
  }

  /** Chunks that are byte ranges of one file. */
  public interface FileChunks extends Chunks {
    /** Returns that file. */
    StoredFile file();

    /** Returns what {@link Reader#read} does, from the opened file. */
    @Nullable DenseBuffer decode(ByteSource.RangeReader reader, Box chunk) throws IOException;

    @Override
    default Reader open() throws IOException {
      ByteSource.RangeReader reader = file().open();
      return new Reader() {
        @Override
        public @Nullable DenseBuffer read(Box chunk) throws IOException {
          return decode(reader, chunk);
        }

        @Override
        public void close() throws IOException {
          reader.close();
        }
      };
    }
  }

  private final class ChunkCursor implements Cursor {
    private final Reader reader;
    private long absent;

    ChunkCursor(Reader reader) {
      this.reader = reader;
    }

    @Override
    public DenseBuffer read(Box box) throws IOException {
      Block block = new Block(box, DenseBuffer.filled(type.precision(), box.cells(), fill));
      for (Box each : Extents.tiles(box, chunk)) {
        DenseBuffer cells = reader.read(each);
        if (cells != null) {
          block.paste(new Block(each, cells));
        } else if (box.offsetOf(each.origin()) >= 0) {
          absent++;
        }
      }
      return block.cells();
    }

    @Override
    public long count(Tally tally) {
      return tally == Tally.ABSENT_CHUNKS ? absent : 0;
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
