package io.horpca.io.array.store;

import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.TaskAttemptFiles;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.ipc.RemoteException;

/**
 * Writes one file on a file system where tasks cannot write to it concurrently: each task writes a
 * part file, and the parts are concatenated. HDFS does so without copying; elsewhere one task
 * streams them into the target.
 */
final class PartFileWriter {
  private static final int BUFFER_CELLS = 1 << 16;

  private PartFileWriter() {}

  /** Writes the header and a tensor whose blocks are one run each. */
  static void write(byte[] header, BlockTensor slabs, NumberEncoding encoding, StoredFile file)
      throws IOException {
    try (TaskAttemptFiles attempts = TaskAttemptFiles.of(file)) {
      TreeMap<Integer, String> byBlock = new TreeMap<>();
      slabs
          .blocks()
          .mapValues(slab -> attempts.write(out -> writePart(header, slab, encoding, out)))
          .collect()
          .forEach(part -> byBlock.put(part._1(), part._2()));
      List<String> parts = new ArrayList<>(byBlock.values());
      attempts.publish(
          parts.size() == 1 || concatenated(attempts.folder(), parts)
              ? parts.get(0)
              : attempts.writeInOneTask(slabs.spark(), out -> copy(attempts.folder(), parts, out)));
    }
  }

  private static void writePart(
      byte[] header, Block slab, NumberEncoding encoding, OutputStream out) throws IOException {
    if (slab.box().offsetOf(new long[slab.box().order()]) == 0) {
      out.write(header);
    }
    DenseBuffer cells = slab.cells();
    ByteBuffer buffer =
        ByteBuffer.allocate(BUFFER_CELLS * cells.precision().bytes()).order(encoding.order());
    for (int done = 0; done < cells.length(); done += BUFFER_CELLS) {
      NumberEncoding.encode(cells, done, Math.min(BUFFER_CELLS, cells.length() - done), buffer);
      out.write(buffer.array(), 0, buffer.limit());
    }
  }

  /** Asks HDFS to append the other parts to the first, which is atomic. Returns whether it did. */
  private static boolean concatenated(StoredFile folder, List<String> parts) throws IOException {
    if (!"hdfs".equals(folder.path().toUri().getScheme())) {
      return false;
    }
    Path[] rest =
        parts.stream().skip(1).map(part -> folder.child(part).path()).toArray(Path[]::new);
    try {
      folder.files().concat(folder.child(parts.get(0)).path(), rest);
      return true;
    } catch (UnsupportedOperationException | IllegalArgumentException | RemoteException refused) {
      return false; // As in an encryption zone.
    }
  }

  private static void copy(StoredFile folder, List<String> parts, OutputStream out)
      throws IOException {
    for (String part : parts) {
      folder.child(part).copyTo(out);
    }
  }
}
