package io.horpca.io.array.zarr;

import static io.horpca.tensor.BadInputException.require;

import com.fasterxml.jackson.databind.JsonNode;
import io.horpca.io.array.store.Extents;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.Box;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Collectors;

/**
 * The files of an array, each of which holds a chunk or a shard and is named after its position.
 *
 * @param first the box that the first file covers
 */
record ChunkFiles(StoredFile folder, Box first, String prefix, String separator)
    implements Serializable {
  /** Returns the files that the metadata describe. */
  static ChunkFiles of(ZarrMetadata metadata, Box first) {
    JsonNode array = metadata.array();
    require(
        array.path("storage_transformers").isEmpty(),
        "It has storage transformers, which are not supported; store it without them.");
    String scheme =
        metadata.version() == 2 ? "v2" : array.at("/chunk_key_encoding/name").asText("default");
    boolean plain = scheme.equals("v2");
    String separator =
        array
            .at(
                metadata.version() == 2
                    ? "/dimension_separator"
                    : "/chunk_key_encoding/configuration/separator")
            .asText(plain ? "." : "/");
    CorruptFiles.check(
        (plain || scheme.equals("default")) && separator.matches("[./]"),
        "Its chunks are named in an unknown way");
    return new ChunkFiles(metadata.folder(), first, plain ? "" : "c" + separator, separator);
  }

  /** Returns the file that holds a box's first cell. */
  StoredFile fileOf(Box box) {
    if (box.order() == 0) {
      return folder.child(prefix.isEmpty() ? "0" : "c");
    }
    return folder.child(
        Arrays.stream(Extents.position(box, first))
            .mapToObj(Long::toString)
            .collect(Collectors.joining(separator, prefix, "")));
  }
}
