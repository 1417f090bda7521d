package io.horpca.io.array;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Small files that each format's own tools wrote; {@code arrays/make.py} says what they hold. */
final class Fixtures {
  private Fixtures() {}

  /** Unpacks a file or folder into {@code target}, and returns its path there. */
  static Path unpack(String name, Path target) throws IOException {
    InputStream archive = Fixtures.class.getResourceAsStream("/arrays/fixtures.zip");
    try (ZipInputStream zip = new ZipInputStream(Objects.requireNonNull(archive))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path file = target.resolve(entry.getName());
        if (!entry.isDirectory() && file.startsWith(target.resolve(name))) {
          Files.createDirectories(Objects.requireNonNull(file.getParent()));
          Files.write(file, zip.readAllBytes());
        }
      }
    }
    return target.resolve(name);
  }
}
