package io.horpca.io.array;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Small files that each format's own tools wrote; the scripts in {@code arrays} say what they hold.
 */
final class Fixtures {
  private Fixtures() {}

  /** Unpacks a file or folder into {@code target}, and returns its path there. */
  static Path unpack(String name, Path target) throws IOException {
    for (String archive : List.of("/arrays/fixtures.zip", "/arrays/grids.zip")) {
      unpack(Fixtures.class.getResourceAsStream(archive), name, target);
    }
    return target.resolve(name);
  }

  private static void unpack(@Nullable InputStream archive, String name, Path target)
      throws IOException {
    try (ZipInputStream zip = new ZipInputStream(Objects.requireNonNull(archive))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path file = target.resolve(entry.getName());
        if (!entry.isDirectory() && file.startsWith(target.resolve(name))) {
          Files.createDirectories(Objects.requireNonNull(file.getParent()));
          Files.write(file, zip.readAllBytes());
        }
      }
    }
  }
}
