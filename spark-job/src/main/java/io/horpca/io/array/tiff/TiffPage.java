package io.horpca.io.array.tiff;

import static io.horpca.tensor.BadInputException.require;

import com.twelvemonkeys.imageio.metadata.CompoundDirectory;
import com.twelvemonkeys.imageio.metadata.Directory;
import com.twelvemonkeys.imageio.metadata.Entry;
import com.twelvemonkeys.imageio.metadata.tiff.TIFFReader;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.RangeChannel;
import io.horpca.io.fs.StoredFile;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.ImageInputStreamImpl;
import org.jspecify.annotations.Nullable;

/** The tags of one page of a TIFF or BigTIFF file, as TwelveMonkeys' parser reads them. */
record TiffPage(Directory tags, boolean bigEndian, boolean bigTiff) {
  /** The driver holds the tags of all pages while it opens a file. */
  static final int MAX_PAGES = 1 << 17;

  /** The values of all tags in a file, most of which are the positions and lengths of chunks. */
  private static final long MAX_VALUES = 1 << 25;

  private static final int BIG_TIFF = 43;

  /** Reads all pages of a file. */
  static List<TiffPage> readAll(StoredFile file) throws IOException {
    try (RangeChannel channel = new RangeChannel(file);
        ImageInputStream in = new ChannelStream(channel)) {
      boolean bigEndian = in.readShort() == ('M' << 8 | 'M');
      in.setByteOrder(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      boolean bigTiff = in.readShort() == BIG_TIFF;
      int pages = countPages(in, bigTiff);
      in.seek(0);
      CompoundDirectory all =
          CorruptFiles.parsing(
              "Its TIFF tags are invalid", () -> (CompoundDirectory) new TIFFReader().read(in));
      CorruptFiles.check(
          pages > 0 && all.directoryCount() == pages, "Its chain of pages is broken");
      return IntStream.range(0, pages)
          .mapToObj(page -> new TiffPage(all.getDirectory(page), bigEndian, bigTiff))
          .toList();
    }
  }

  /**
   * Follows the chain of pages and applies the limits. The library has none, and takes a chain that
   * is cut short for a whole one.
   */
  private static int countPages(ImageInputStream in, boolean bigTiff) throws IOException {
    in.seek(bigTiff ? 8 : 4);
    Set<Long> seen = new HashSet<>();
    long values = 0;
    for (long next = word(in, bigTiff); next != 0; next = word(in, bigTiff)) {
      CorruptFiles.check(next > 0 && seen.add(next), "Its chain of pages is broken");
      require(
          seen.size() <= MAX_PAGES, "It has more than the limit of %d pages; split it.", MAX_PAGES);
      in.seek(next);
      for (long left = bigTiff ? in.readLong() : in.readUnsignedShort(); left > 0; left--) {
        in.readInt(); // The tag and its type.
        long count = word(in, bigTiff);
        CorruptFiles.check(count >= 0 && count <= in.length(), "A tag is longer than the file");
        values += count + 1;
        require(
            values <= MAX_VALUES,
            "Its tags hold more than the limit of %d values; split it, or use larger tiles.",
            MAX_VALUES);
        word(in, bigTiff);
      }
    }
    return seen.size();
  }

  private static long word(ImageInputStream in, boolean bigTiff) throws IOException {
    return bigTiff ? in.readLong() : in.readUnsignedInt();
  }

  /** Returns a tag's numbers; none if it is absent. */
  double[] numbers(int tag) {
    Object value = value(tag);
    if (value == null) {
      return new double[0];
    }
    Object array = value.getClass().isArray() ? value : new Object[] {value};
    double[] numbers = new double[Array.getLength(array)];
    for (int i = 0; i < numbers.length; i++) {
      if (!(Array.get(array, i) instanceof Number number)) {
        throw CorruptFiles.error("Its tag " + tag + " holds no numbers", null);
      }
      numbers[i] = number.doubleValue();
    }
    return numbers;
  }

  /** Returns a tag's first number, or {@code absent}. */
  int integer(int tag, int absent) {
    double[] numbers = numbers(tag);
    return numbers.length == 0 ? absent : (int) numbers[0];
  }

  /** Returns a tag's text; empty if it has none. */
  String text(int tag) {
    return value(tag) instanceof String text ? text : "";
  }

  /** The library gives the failure as the value of a tag that it could not read. */
  private @Nullable Object value(int tag) {
    Entry entry = tags.getEntryById(tag);
    Object value = entry == null ? null : entry.getValue();
    CorruptFiles.check(
        entry == null || (value != null && !(value instanceof Throwable)),
        "Its tag %d cannot be read",
        tag);
    return value;
  }

  /** A file as ImageIO's kind of stream. */
  private static final class ChannelStream extends ImageInputStreamImpl {
    private final RangeChannel channel;

    ChannelStream(RangeChannel channel) {
      this.channel = channel;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = channel.position(streamPos).read(ByteBuffer.wrap(target, offset, length));
      streamPos += Math.max(0, count);
      return count;
    }

    @Override
    public long length() {
      return channel.size();
    }
  }
}
