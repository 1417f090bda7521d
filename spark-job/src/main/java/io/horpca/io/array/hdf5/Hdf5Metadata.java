package io.horpca.io.array.hdf5;

import static io.horpca.tensor.BadInputException.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.horpca.io.array.ArrayCatalog;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Attributes;
import io.horpca.io.array.Attributes.Numbers;
import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.FileMetadata;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.Permutation;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.RangeChannel;
import io.horpca.io.fs.StoredFile;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.nio.FileChannelFromSeekableByteChannel;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The groups, datasets, attributes and dimension scales of an open HDF5 file. */
final class Hdf5Metadata {
  /** How NetCDF-4 marks the scale of a dimension that has no coordinate. */
  private static final String BARE_DIMENSION = "This is a netCDF dimension but not";

  private static final Set<String> MATLAB_INTERNALS = Set.of("/#refs#/", "/#subsystem#/");
  private static final String MATLAB_MAGIC = "MATLAB";

  /** The attributes by which HDF5 and NetCDF-4 keep their own structure. */
  private static final Pattern INTERNAL_ATTRIBUTE =
      Pattern.compile(
          "CLASS|NAME|(DIMENSION|REFERENCE)_LIST|DIMENSION_LABELS|_Netcdf4.*|_NCProperties|_nc3_strict");

  private final HdfFile hdf;
  private final Map<String, Dataset> byPath = new HashMap<>();
  private final DatasetStores datasets;
  private final boolean matlab;
  private final ArrayCatalog<Dataset> catalog = new ArrayCatalog<>();
  private final Map<Long, Dataset> byAddress = new HashMap<>();

  private Hdf5Metadata(HdfFile hdf, DatasetStores datasets) {
    this.hdf = hdf;
    this.datasets = datasets;
    matlab =
        hdf.getUserBlockSize() > 0
            && ISO_8859_1.decode(hdf.getUserBlockBuffer().limit(6)).toString().equals(MATLAB_MAGIC);
  }

  /** Describes the dataset that the input selects. */
  static Variable variable(StoredFile file, ArrayRequest request) throws IOException {
    try (RangeChannel channel = new RangeChannel(file)) {
      return CorruptFiles.parsing(
          "Its HDF5 structure is invalid or not supported",
          () -> {
            // It holds nothing but the channel, and its close() fails when it has no path.
            HdfFile hdf = new HdfFile(new FileChannelFromSeekableByteChannel(channel));
            Hdf5Metadata contents =
                new Hdf5Metadata(hdf, new DatasetStores(request.engine(), file, hdf));
            contents.list();
            return contents.describe(contents.catalog.choose(request.name()));
          });
    }
  }

  /** Visits each group once. Soft links only repeat a name, and external ones leave the file. */
  private void list() {
    Set<Long> visited = new HashSet<>(Set.of(hdf.getAddress()));
    Deque<Group> groups = new ArrayDeque<>(List.of(hdf));
    while (!groups.isEmpty()) {
      for (Node node : groups.remove()) {
        if (node instanceof Dataset dataset) {
          byAddress.put(dataset.getAddress(), dataset);
          byPath.put(dataset.getPath(), dataset);
          catalog.add(dataset.getPath().substring(1), sizes(dataset), isReal(dataset), dataset);
        } else if (node instanceof Group group
            && visited.add(group.getAddress())
            && !MATLAB_INTERNALS.contains(group.getPath())) {
          groups.add(group);
        }
      }
    }
  }

  /** MATLAB stores its column-major arrays as row-major ones of the reverse shape. */
  private long[] sizes(Dataset dataset) {
    long[] stored = dataset.getDimensionsAsLong();
    return IntStream.range(0, stored.length)
        .mapToLong(mode -> stored[matlab ? stored.length - 1 - mode : mode])
        .toArray();
  }

  private boolean isReal(Dataset dataset) {
    return DatasetStores.encoding(dataset.getDataType()).isPresent()
        && (!matlab
            || attributes(dataset)
                .text("MATLAB_class")
                .matches("double|single|logical|u?int\\d+|"));
  }

  private Variable describe(ArrayCatalog.Entry<Dataset> entry) throws IOException {
    Dataset dataset = entry.array();
    require(
        isReal(dataset),
        "'%s' holds complex numbers, text or records; save it as real numbers.",
        entry.name());
    ArrayStore store = datasets.store(dataset);
    if (matlab) {
      return new Variable("mat", entry.name(), store, Permutation.reversal(store.whole().order()));
    }
    List<Dimension> dimensions = dimensions(dataset);
    boolean netcdf = !dimensions.isEmpty() || hdf.getAttribute("_NCProperties") != null;
    Attributes attributes = userAttributes(dataset);
    FileMetadata metadata =
        FileMetadata.of(
            dataset.getName(),
            dimensions,
            attributes,
            userAttributes(hdf),
            name ->
                CorruptFiles.parsing(
                    "Its HDF5 structure is not supported", () -> auxiliary(dataset, name)));
    return new Variable(
        netcdf ? "netcdf" : "hdf5", entry.name(), store, dimensions, attributes, metadata);
  }

  /** Looks for a name in the dataset's own group, and then in those above it. */
  private Optional<Auxiliary> auxiliary(Dataset beside, String name) {
    Dataset found = null;
    for (String group = beside.getPath(); found == null && !group.isEmpty(); ) {
      group = group.substring(0, group.lastIndexOf('/'));
      found = byPath.get(group + "/" + name);
    }
    if (found == null || attributes(found).text("NAME").startsWith(BARE_DIMENSION)) {
      return Optional.empty();
    }
    Attributes attributes = userAttributes(found);
    if (found.isScalar() && (found.isEmpty() || !attributes.text("grid_mapping_name").isEmpty())) {
      return Optional.of(Auxiliary.container(name, attributes));
    }
    List<String> dimensions = scales(found).stream().map(Dataset::getName).toList();
    int order = found.getDimensions().length;
    if (dimensions.isEmpty() && order == 1) {
      dimensions = List.of(name); // A coordinate is its own scale.
    }
    if (isReal(found) && dimensions.size() == order) {
      return Optional.of(new Auxiliary(name, dimensions, attributes, datasets.store(found)));
    }
    return order == 1
            && found.getSize() <= Dimension.MAX_LABELS
            && found.getData() instanceof String[] texts
        ? Optional.of(new Auxiliary(name, dimensions, attributes, null, List.of(texts)))
        : Optional.empty();
  }

  /** Returns the first dimension scale of each mode, or none unless all modes have one. */
  private List<Dataset> scales(Dataset dataset) {
    Attribute attribute = dataset.getAttribute("DIMENSION_LIST");
    if (attribute == null || !(attribute.getData() instanceof Object[] lists)) {
      return List.of();
    }
    List<Dataset> scales = new ArrayList<>();
    for (Object list : lists) {
      if (list instanceof long[] addresses
          && addresses.length > 0
          && byAddress.containsKey(addresses[0])) {
        scales.add(byAddress.get(addresses[0]));
      }
    }
    return scales.size() == dataset.getDimensions().length ? scales : List.of();
  }

  private List<Dimension> dimensions(Dataset dataset) throws IOException {
    List<Dimension> dimensions = new ArrayList<>();
    for (Dataset scale : scales(dataset)) {
      int size = dataset.getDimensions()[dimensions.size()];
      dimensions.add(Dimension.of(scale.getName(), size, () -> coordinate(scale, size)));
    }
    return dimensions;
  }

  private Dimension coordinate(Dataset scale, int size) throws IOException {
    Attributes attributes = attributes(scale);
    if (!Arrays.equals(scale.getDimensionsAsLong(), new long[] {size})
        || attributes.text("NAME").startsWith(BARE_DIMENSION)) {
      return Dimension.labelled(scale.getName(), List.of());
    }
    if (isReal(scale)) {
      return Dimension.numeric(scale.getName(), datasets.store(scale), attributes);
    }
    Object data = CorruptFiles.parsing("A coordinate is invalid", scale::getData);
    return Dimension.labelled(
        scale.getName(), data instanceof String[] labels ? List.of(labels) : List.of());
  }

  private static Attributes userAttributes(Node node) {
    return attributes(node).filter(name -> !INTERNAL_ATTRIBUTE.matcher(name).matches());
  }

  private static Attributes attributes(Node node) {
    Map<String, String> texts = new TreeMap<>();
    Map<String, Numbers> numbers = new TreeMap<>();
    for (Attribute attribute : node.getAttributes().values()) {
      if (attribute.isEmpty()) {
        continue;
      }
      DatasetStores.encoding(attribute.getDataType())
          .ifPresent(
              type ->
                  numbers.put(attribute.getName(), Numbers.decode(type, attribute.getBuffer())));
      if (attribute.getJavaType() == String.class) {
        Object text = attribute.getData();
        texts.put(
            attribute.getName(),
            text instanceof String[] all ? String.join(", ", all) : text.toString());
      }
    }
    return new Attributes(texts, numbers);
  }
}
