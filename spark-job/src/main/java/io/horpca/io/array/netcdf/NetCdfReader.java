package io.horpca.io.array.netcdf;

import static io.horpca.tensor.BadInputException.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.horpca.io.FormatSniffer;
import io.horpca.io.array.ArrayCatalog;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.FileMetadata;
import io.horpca.io.array.Variable;
import io.horpca.io.array.netcdf.NetCdfHeader.Declaration;
import io.horpca.io.array.store.ContiguousStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.fs.RangeChannel;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.DenseBuffer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads NetCDF-3 files. NetCDF-4 is HDF5, which the HDF5 reader handles. */
public final class NetCdfReader extends ArrayReader {
  private static final long serialVersionUID = 1L;

  private static final int MAX_LABEL_BYTES = 1 << 24;

  @Override
  public boolean accepts(FormatSniffer sniffer) {
    return IntStream.of(1, 2, 5)
        .anyMatch(version -> sniffer.hasBytes(0, new byte[] {'C', 'D', 'F', (byte) version}));
  }

  @Override
  protected Variable variable(StoredFile file, ArrayRequest request) throws IOException {
    DataLayout layout;
    NetCdfHeader header;
    try (RangeChannel channel = new RangeChannel(file)) {
      header = new NetCdfHeader(channel);
      layout = DataLayout.of(file, channel.size(), header);
    }
    ArrayCatalog<Declaration> catalog = new ArrayCatalog<>();
    for (Declaration variable : layout.variables) {
      catalog.add(variable.name(), layout.sizes(variable), !variable.text(), variable);
    }
    Declaration chosen = catalog.choose(request.name()).array();
    require(!chosen.text(), "'%s' holds text; choose a variable of numbers.", chosen.name());
    ContiguousStore store = layout.store(chosen);
    List<Dimension> dimensions = new ArrayList<>();
    for (NetCdfHeader.Dim dim : chosen.dims()) {
      int size = store.whole().extent(dimensions.size());
      dimensions.add(Dimension.of(dim.name(), size, () -> coordinate(layout, dim)));
    }
    FileMetadata metadata =
        FileMetadata.of(
            chosen.name(),
            dimensions,
            chosen.attributes(),
            header.global(),
            name -> auxiliary(layout, name));
    return new Variable("netcdf", chosen.name(), store, dimensions, chosen.attributes(), metadata);
  }

  private static Optional<Auxiliary> auxiliary(DataLayout layout, String name) throws IOException {
    Declaration found =
        layout.variables.stream().filter(each -> each.name().equals(name)).findFirst().orElse(null);
    if (found == null) {
      return Optional.empty();
    }
    List<String> dims = found.dims().stream().map(NetCdfHeader.Dim::name).toList();
    if (!found.text()) {
      return Optional.of(new Auxiliary(name, dims, found.attributes(), layout.store(found)));
    }
    if (dims.size() == 2) {
      return Optional.of(
          new Auxiliary(
              name, List.of(dims.get(0)), found.attributes(), null, texts(layout.store(found))));
    }
    return found.attributes().text("grid_mapping_name").isEmpty()
        ? Optional.empty()
        : Optional.of(Auxiliary.container(name, found.attributes()));
  }

  /**
   * Reads a dimension's coordinate variable, which has the same name. A text coordinate has a
   * second dimension for its characters.
   */
  private static Dimension coordinate(DataLayout layout, NetCdfHeader.Dim dim) throws IOException {
    for (Declaration variable : layout.variables) {
      if (variable.name().equals(dim.name())
          && variable.dims().size() == (variable.text() ? 2 : 1)
          && variable.dims().get(0).equals(dim)) {
        ContiguousStore store = layout.store(variable);
        return variable.text()
            ? Dimension.labelled(dim.name(), texts(store))
            : Dimension.numeric(dim.name(), store, variable.attributes());
      }
    }
    return Dimension.labelled(dim.name(), List.of());
  }

  private static List<String> texts(ContiguousStore store) throws IOException {
    List<String> texts = new ArrayList<>();
    if (Extents.cells(store.whole()) <= MAX_LABEL_BYTES) {
      DenseBuffer characters = store.readAll();
      byte[] text = new byte[store.whole().extent(1)];
      for (int start = 0; start < characters.length(); start += text.length) {
        for (int i = 0; i < text.length; i++) {
          text[i] = (byte) (int) characters.get(start + i);
        }
        texts.add(new String(text, UTF_8).replace("\0", ""));
      }
    }
    return texts;
  }

  /**
   * Where the variables lie. A record holds one slice of each variable that has the unlimited
   * dimension, each padded to four bytes unless it is the only one.
   */
  private record DataLayout(
      StoredFile file, long length, List<Declaration> variables, long records, long recordBytes) {
    static DataLayout of(StoredFile file, long length, NetCdfHeader header) {
      List<Declaration> recordVariables =
          header.variables().stream().filter(Declaration::isRecordVariable).toList();
      int unit = recordVariables.size() == 1 ? 1 : 4;
      long recordBytes =
          (long)
              recordVariables.stream()
                  .mapToDouble(each -> unit * Math.ceil(each.sliceBytes() / unit))
                  .sum();
      long records = header.records();
      if (records < 0) {
        records = recordBytes == 0 ? 0 : (length - recordVariables.get(0).offset()) / recordBytes;
      }
      return new DataLayout(file, length, header.variables(), records, recordBytes);
    }

    long[] sizes(Declaration variable) {
      long[] sizes = variable.dims().stream().mapToLong(NetCdfHeader.Dim::size).toArray();
      if (variable.isRecordVariable()) {
        sizes[0] = records;
      }
      return sizes;
    }

    ContiguousStore store(Declaration variable) {
      long skipBytes = variable.isRecordVariable() ? recordBytes - (long) variable.sliceBytes() : 0;
      ContiguousStore store =
          new ContiguousStore(
              file,
              variable.offset(),
              skipBytes,
              variable.encoding(),
              variable.dims().isEmpty() ? Extents.whole(1) : Extents.whole(sizes(variable)));
      store.requireLength(length);
      return store;
    }
  }
}
