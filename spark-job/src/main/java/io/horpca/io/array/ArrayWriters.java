package io.horpca.io.array;

import io.horpca.io.Input;
import io.horpca.io.Recovered;
import io.horpca.io.ResultWriter;
import io.horpca.io.array.npy.Npy;
import io.horpca.io.table.Tables;
import io.horpca.tensor.Axis;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Storage;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** Writes tensors, of any origin, in the format that {@code --output-format} names. */
public final class ArrayWriters {
  private ArrayWriters() {}

  /** Returns the writer of a result whose modes are {@code axes}, or refuses the format. */
  public static ResultWriter of(Input input, String format, List<Axis> axes) {
    return switch (format) {
      case "npy" ->
          eachPart((tensor, folder, stem) -> write(input.storage(), format, tensor, folder, stem));
      case "parquet", "csv", "delta" -> Tables.writer(format, axes, input.storage());
      default -> throw unknown(format, "npy, zarr, parquet, csv or delta");
    };
  }

  /** Writes one tensor as {@code stem.npy} or {@code stem.zarr} in a folder, from the executors. */
  public static void write(
      Storage storage, String format, BlockTensor tensor, Path folder, String stem)
      throws IOException {
    Path path = new Path(folder, stem + "." + format);
    switch (format) {
      case "npy" -> Npy.write(storage, path, tensor);
      default -> throw unknown(format, "npy or zarr");
    }
  }

  private static BadInputException unknown(String format, String known) {
    return new BadInputException(
        "--output-format %s cannot hold this result; use %s.".formatted(format, known));
  }

  private static ResultWriter eachPart(PartWriter writer) {
    return (result, parts, folder) -> {
      for (Recovered.Part part : parts) {
        writer.write(result.part(part), folder, part.stem());
      }
      return List.of();
    };
  }

  private interface PartWriter {
    void write(BlockTensor tensor, Path folder, String stem) throws IOException;
  }
}
