package io.horpca.io.table.write;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.StoredFile;
import io.horpca.spark.Records;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.UUID;

/**
 * Files that hold a group's rows until all groups are merged. A task can write them without Spark
 * SQL. A file is its format version and a header text; then each record after a byte 1; and then a
 * byte 0. All is as {@link DataOutputStream} writes it, and a text is its length and its UTF-8.
 */
final class RecordFiles {
  private static final int VERSION = 1;

  private RecordFiles() {}

  /** Writes one record. */
  interface RecordEncoder<T> extends Serializable {
    void write(T value, DataOutputStream out) throws IOException;
  }

  /** Reads one record. */
  interface RecordDecoder<T> {
    T read(DataInputStream in) throws IOException;
  }

  /** Writes a file for each partition, and returns their names. No two attempts share a name. */
  static <T> List<String> write(
      Records<T> records, String header, RecordEncoder<T> encoder, StoredFile folder) {
    return List.copyOf(
        records
            .mapPartitions(own -> List.of(writeOne(own, header, encoder, folder)).iterator())
            .collect());
  }

  private static <T> String writeOne(
      Iterator<T> records, String header, RecordEncoder<T> encoder, StoredFile folder) {
    String name = "records-" + UUID.randomUUID();
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(folder.child(name).create()))) {
      out.writeInt(VERSION);
      writeText(header, out);
      while (records.hasNext()) {
        out.writeBoolean(true);
        encoder.write(records.next(), out);
      }
      out.writeBoolean(false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return name;
  }

  static void writeText(String text, DataOutputStream out) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  static String readText(DataInputStream in) throws IOException {
    return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
  }

  /** An open file, which closes itself after its last record. */
  static final class RecordReader<T> implements Iterator<T>, AutoCloseable {
    final String header;
    private final DataInputStream in;
    private final RecordDecoder<T> decoder;
    private boolean hasNext;

    RecordReader(StoredFile file, RecordDecoder<T> decoder) throws IOException {
      this.decoder = decoder;
      in = new DataInputStream(new BufferedInputStream(file.files().open(file.path())));
      require(in.readInt() == VERSION, "%s is of another release; drop `resume`.", file);
      header = readText(in);
      advance();
    }

    private void advance() throws IOException {
      hasNext = in.readBoolean();
      if (!hasNext) {
        close();
      }
    }

    @Override
    public boolean hasNext() {
      return hasNext;
    }

    @Override
    public T next() {
      if (!hasNext) {
        throw new NoSuchElementException();
      }
      try {
        T value = decoder.read(in);
        advance();
        return value;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
