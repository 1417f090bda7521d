package io.horpca.io.registry;

import io.horpca.io.TensorSource;
import io.horpca.io.array.source.ArrayWriters;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.WriterFactory;
import io.horpca.io.table.Tables;
import io.horpca.tensor.Axis;
import io.horpca.tensor.BadInputException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The registry of output formats. A format that can hold any tensor is one line here. */
public final class Writers {
  private static final List<Map.Entry<String, WriterFactory>> FORMATS =
      List.of(
          Map.entry("npy", ArrayWriters::create),
          Map.entry("npz", ArrayWriters::create),
          Map.entry("zarr", ArrayWriters::create),
          Map.entry("zarr3", ArrayWriters::create),
          Map.entry("netcdf", ArrayWriters::create),
          Map.entry("parquet", Tables::writer),
          Map.entry("orc", Tables::writer),
          Map.entry("csv", Tables::writer),
          Map.entry("jsonl", Tables::writer),
          Map.entry("delta", Tables::writer));

  private Writers() {}

  /**
   * Returns the writer of a source's results, or refuses a format that cannot hold them.
   *
   * @param format the user's choice; null for the source's own format
   */
  public static ResultWriter of(TensorSource source, @Nullable String format) {
    return source.writer(format, Writers::create);
  }

  private static ResultWriter create(String format, List<Axis> axes, HadoopStorage storage) {
    for (Map.Entry<String, WriterFactory> entry : FORMATS) {
      if (entry.getKey().equals(format)) {
        return entry.getValue().create(format, axes, storage);
      }
    }
    List<String> names = FORMATS.stream().map(Map.Entry::getKey).toList();
    int last = names.size() - 1;
    throw new BadInputException(
        "`output-format` %s cannot hold this result; use %s or %s."
            .formatted(format, String.join(", ", names.subList(0, last)), names.get(last)));
  }
}
