package io.horpca.io.array.source;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.ForeignFormats;
import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.TensorReader;
import io.horpca.io.TensorSource;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Variable;
import io.horpca.io.array.hdf5.Hdf5Reader;
import io.horpca.io.array.join.ArrayFiles;
import io.horpca.io.array.join.TimeJoin;
import io.horpca.io.array.mat.MatReader;
import io.horpca.io.array.netcdf.NetCdfReader;
import io.horpca.io.array.nifti.NiftiReader;
import io.horpca.io.array.npy.NpyReader;
import io.horpca.io.array.npy.NpzReader;
import io.horpca.io.array.tiff.TiffReader;
import io.horpca.io.array.zarr.ZarrReader;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Opens an array in any format: one file, or a folder or a glob of files that are joined along
 * time.
 */
public final class ArrayFormats implements TensorReader {
  /**
   * A reader is created only when it is tried: a {@code .npy} file loads no other format's library.
   */
  private static final List<Supplier<ArrayReader>> READERS =
      List.of(
          NpyReader::new,
          NpzReader::new,
          ZarrReader::new,
          Hdf5Reader::new,
          NetCdfReader::new,
          MatReader::new,
          TiffReader::new,
          NiftiReader::new);

  private final HadoopStorage storage;
  private @Nullable ArrayFiles listed;

  /** Creates a reader for one input. */
  public ArrayFormats(HadoopStorage storage) {
    this.storage = storage;
  }

  private static Optional<ArrayReader> readerOf(FormatSniffer sniffer) throws IOException {
    for (Supplier<ArrayReader> format : READERS) {
      ArrayReader reader = format.get();
      if (reader.accepts(sniffer)) {
        return Optional.of(reader);
      }
    }
    return Optional.empty();
  }

  @Override
  public boolean accepts(FormatSniffer sniffer) throws IOException {
    if (readerOf(sniffer).isPresent()) {
      return true;
    }
    listed = ArrayFiles.find(storage, sniffer, file -> readerOf(file).isPresent()).orElse(null);
    return listed != null;
  }

  @Override
  public TensorSource open(Input input, FormatSniffer sniffer) throws IOException {
    StoredFile file = new StoredFile(storage, sniffer.path());
    String names = input.options().variable();
    List<Variable> variables = new ArrayList<>();
    for (String name :
        names == null ? Collections.<@Nullable String>singletonList(null) : split(names)) {
      variables.add(
          listed == null
              ? readerOf(sniffer)
                  .orElseThrow()
                  .describe(file, new ArrayRequest(name, input.engine()))
              : TimeJoin.of(input.spark(), listed, name, ArrayFormats::describe));
    }
    return CorruptFiles.withFileName(file, () -> new ArraySource(input, file, variables));
  }

  /** Splits at the commas, except those after a backslash, which belong to a name. */
  private static List<String> split(String names) {
    List<String> split =
        Arrays.stream(names.split("(?<!\\\\),", -1))
            .map(name -> name.strip().replace("\\,", ","))
            .toList();
    require(
        Set.copyOf(split).size() == split.size(),
        "`variable` %s names an array twice; name each once.",
        names);
    return split;
  }

  private static Variable describe(StoredFile file, ArrayRequest request) throws IOException {
    FormatSniffer sniffer = new FormatSniffer(file.files(), file.path());
    ForeignFormats.refuse(sniffer);
    return readerOf(sniffer)
        .orElseThrow(
            () ->
                new BadInputException(
                    "Cannot read %s: it is empty, cut short or no array file. Copy it again, or leave it out with a glob."
                        .formatted(file)))
        .describe(file, request);
  }
}
