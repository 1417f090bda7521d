package io.horpca.io.array.zarr;

import com.fasterxml.jackson.databind.JsonNode;
import io.horpca.io.FormatSniffer;
import io.horpca.io.array.ArrayCatalog;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Attributes;
import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.FileMetadata;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.ChunkStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.InMemoryStore;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/** Reads a Zarr array, or one array of a Zarr group. */
public final class ZarrReader extends ArrayReader {
  private static final long serialVersionUID = 1L;

  private static final int MAX_GROUP_DEPTH = 16;

  @Override
  public boolean accepts(FormatSniffer sniffer) throws IOException {
    return sniffer.hasChild(ZarrMetadata.V3_FILE)
        || sniffer.hasChild(ZarrMetadata.V2_ARRAY)
        || sniffer.hasChild(ZarrMetadata.V2_GROUP)
        || (sniffer.status().isDirectory()
            && !sniffer.isSelection()
            && sniffer.extension().equals("zarr"));
  }

  @Override
  protected Variable variable(StoredFile folder, ArrayRequest request) throws IOException {
    Optional<ZarrMetadata> root = ZarrMetadata.of(folder);
    if (root.isPresent()) {
      requireNoName(request);
      return describe("", root.get());
    }
    String name = request.name();
    Optional<ZarrMetadata> named = member(folder, name);
    if (name != null && named.isPresent()) {
      return describe(name, named.get()); // Without listing the group, which may be large.
    }
    ArrayCatalog<ZarrMetadata> catalog = new ArrayCatalog<>();
    list(folder, "", MAX_GROUP_DEPTH, catalog);
    ArrayCatalog.Entry<ZarrMetadata> chosen = catalog.choose(name);
    return describe(chosen.name(), chosen.array());
  }

  /** Returns the array at a path within a group, if there is one. */
  private static Optional<ZarrMetadata> member(StoredFile group, @Nullable String path)
      throws IOException {
    if (path == null || Arrays.stream(path.split("/", -1)).anyMatch(part -> part.matches("\\.*"))) {
      return Optional.empty();
    }
    StoredFile folder = group.child(path);
    return folder.isFolder() ? ZarrMetadata.of(folder) : Optional.empty();
  }

  private static void list(
      StoredFile group, String prefix, int depth, ArrayCatalog<ZarrMetadata> catalog)
      throws IOException {
    for (FileStatus entry : group.files().listStatus(group.path())) {
      if (entry.isDirectory()) {
        String name = entry.getPath().getName();
        ZarrMetadata array = ZarrMetadata.of(group.child(name)).orElse(null);
        if (array != null) {
          catalog.add(prefix + name, array.shape(), array.encoding().isPresent(), array);
        } else if (depth > 0) {
          list(group.child(name), prefix + name + "/", depth - 1, catalog);
        }
      }
    }
  }

  private static Variable describe(String name, ZarrMetadata array) throws IOException {
    ChunkStore store = store(array);
    List<Dimension> dimensions = new ArrayList<>();
    for (String dimension : array.dimensionNames()) {
      int size = store.whole().extent(dimensions.size());
      dimensions.add(Dimension.of(dimension, size, () -> coordinate(array, dimension, size)));
    }
    String format = array.version() == 2 ? ZarrWriter.V2 : ZarrWriter.V3;
    Attributes attributes = array.attributes(store.type());
    StoredFile group = array.folder().child("..");
    FileMetadata metadata =
        dimensions.isEmpty()
            ? FileMetadata.NONE
            : FileMetadata.of(
                array.folder().path().getName(),
                dimensions,
                attributes,
                ZarrMetadata.groupAttributes(group),
                other -> auxiliary(group, other));
    return new Variable(format, name, store, dimensions, attributes, metadata);
  }

  private static Optional<Auxiliary> auxiliary(StoredFile group, String name) throws IOException {
    ZarrMetadata found = member(group, name).orElse(null);
    if (found == null || found.dimensionNames().size() != found.shape().length) {
      return Optional.empty();
    }
    List<String> dimensions = found.dimensionNames();
    NumberEncoding encoding = found.encoding().orElse(null);
    if (encoding == null) {
      boolean isVector = dimensions.size() == 1 && found.shape()[0] <= Dimension.MAX_LABELS;
      List<String> texts = isVector ? StringArrays.read(found) : List.of();
      return texts.isEmpty()
          ? Optional.empty()
          : Optional.of(
              new Auxiliary(
                  name, dimensions, ZarrMetadata.parse(found.userAttributes()), null, texts));
    }
    ArrayStore store = dimensions.isEmpty() ? scalar(found, encoding) : store(found);
    return Optional.of(new Auxiliary(name, dimensions, found.attributes(encoding.type()), store));
  }

  private static ArrayStore scalar(ZarrMetadata array, NumberEncoding encoding) throws IOException {
    Box point = new Box(new long[0], new int[0]);
    CodecPipeline pipeline = new CodecPipeline(encoding, Extents.whole(1)).with(array);
    DenseBuffer cell = new UnshardedChunks(ChunkFiles.of(array, point), pipeline).read(point);
    return InMemoryStore.vector(
        encoding.type(), cell == null ? array.fill(encoding.type()) : cell.get(0));
  }

  /** Reads the vector of a dimension's name that lies beside an array. */
  private static Dimension coordinate(ZarrMetadata array, String name, int size)
      throws IOException {
    ZarrMetadata vector = member(array.folder().child(".."), name).orElse(null);
    if (vector == null || !Arrays.equals(vector.shape(), new long[] {size})) {
      return Dimension.labelled(name, List.of());
    }
    if (vector.encoding().isEmpty()) {
      return Dimension.labelled(name, StringArrays.read(vector));
    }
    ChunkStore store = store(vector);
    return Dimension.numeric(name, store, vector.attributes(store.type()));
  }

  private static ChunkStore store(ZarrMetadata array) {
    NumberEncoding encoding =
        array
            .encoding()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "Its type %s is no real number; store it as floats or integers."
                            .formatted(array.typeName())));
    Box whole = Extents.whole(array.shape());
    int width = encoding.type().bytes();
    JsonNode codecs = array.array().path("codecs");
    Box chunk;
    ChunkStore.Chunks chunks;
    if (codecs.size() == 1 && codecs.at("/0/name").asText().equals("sharding_indexed")) {
      JsonNode settings = codecs.at("/0/configuration");
      chunk =
          ChunkStore.firstChunk(whole, ZarrMetadata.integers(settings.path("chunk_shape")), width);
      Box shard = ChunkStore.firstTile(whole, array.fileShape());
      chunks = ShardedChunks.of(ChunkFiles.of(array, shard), chunk, encoding, settings);
    } else {
      chunk = ChunkStore.firstChunk(whole, array.fileShape(), width);
      chunks =
          new UnshardedChunks(
              ChunkFiles.of(array, chunk), new CodecPipeline(encoding, chunk).with(array));
    }
    return new ChunkStore(whole, chunk, encoding.type(), array.fill(encoding.type()), chunks);
  }
}
