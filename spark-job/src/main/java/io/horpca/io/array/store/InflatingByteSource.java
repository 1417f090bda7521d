package io.horpca.io.array.store;

import io.horpca.io.fs.ByteSource;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.RangeChannel;
import io.horpca.io.fs.StoredFile;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The decompressed bytes of a deflate stream within a file. Seeking backwards restarts the stream.
 *
 * @param crc their CRC-32, as a ZIP archive keeps it; null for a stream that has its own
 * @param gzip whether the stream is gzip's, perhaps of several members
 */
public record InflatingByteSource(StoredFile file, long offset, @Nullable Long crc, boolean gzip)
    implements ByteSource {
  /** Deflate cannot shrink anything by a larger factor. */
  public static final int MAX_COMPRESSION_RATIO = 1032;

  private static final int BUFFER_BYTES = 1 << 16;

  /** Describes a ZIP archive's entry, or without a checksum a zlib stream. */
  public InflatingByteSource(StoredFile file, long offset, @Nullable Long crc) {
    this(file, offset, crc, false);
  }

  /** Describes a whole gzip file. */
  public static InflatingByteSource ofGzip(StoredFile file) {
    return new InflatingByteSource(file, 0, null, true);
  }

  @Override
  public int seekBytes() {
    return BUFFER_BYTES;
  }

  @Override
  public boolean sequential() {
    return true;
  }

  @Override
  public RangeReader open() throws IOException {
    RangeChannel channel = new RangeChannel(file);
    try {
      return new Stream(channel);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private final class Stream implements RangeReader {
    private final Inflater inflater = new Inflater(crc != null);
    private final CRC32 checksum = new CRC32();
    private final RangeChannel channel;
    private DataInputStream in;
    private byte[] buffer = new byte[BUFFER_BYTES];
    private long at;

    Stream(RangeChannel channel) throws IOException {
      this.channel = channel;
      in = start();
    }

    private DataInputStream start() throws IOException {
      at = 0;
      inflater.reset();
      checksum.reset();
      InputStream deflated = Channels.newInputStream(channel.position(offset));
      InputStream inflated =
          gzip
              ? new GZIPInputStream(deflated, BUFFER_BYTES)
              : new InflaterInputStream(deflated, inflater, BUFFER_BYTES);
      return new DataInputStream(new CheckedInputStream(inflated, checksum));
    }

    @Override
    public ByteBuffer read(long position, int length) throws IOException {
      if (position < at) {
        in = start();
      }
      while (at < position) {
        take((int) Math.min(buffer.length, position - at));
      }
      if (buffer.length < length) {
        buffer = new byte[length];
      }
      take(length);
      return ByteBuffer.wrap(buffer, 0, length);
    }

    @Override
    public void verify() throws IOException {
      at += in.transferTo(OutputStream.nullOutputStream());
      CorruptFiles.check(
          gzip || (inflater.finished() && (crc == null || crc == checksum.getValue())),
          "Its data do not match their checksum");
    }

    private void take(int length) throws IOException {
      in.readFully(buffer, 0, length);
      at += length;
    }

    @Override
    public void close() throws IOException {
      inflater.end();
      channel.close();
    }
  }
}
