package io.horpca.io.fs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Operations on folders that use only what an object store supports. */
public final class FileTree {
  private FileTree() {}

  /** Writes UTF-8 text, in place of any file of that name. */
  public static void writeText(FileSystem files, Path path, String text) throws IOException {
    try (OutputStream out = files.create(path, true)) {
      out.write(text.getBytes(UTF_8));
    }
  }

  /** Reads UTF-8 text. */
  public static String readText(FileSystem files, Path path) throws IOException {
    try (InputStream in = files.open(path)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  /** Returns a folder's entries by name; none if it is absent. */
  public static List<FileStatus> children(FileSystem files, Path folder) throws IOException {
    try {
      return Arrays.stream(files.listStatus(folder)).sorted().toList();
    } catch (FileNotFoundException e) {
      return List.of();
    }
  }

  /** Tells whether Spark would skip a name: that of a hidden file, or a marker. */
  public static boolean isHidden(String name) {
    return name.startsWith(".") || (name.startsWith("_") && !name.contains("="));
  }

  /** Returns the files at or below an entry, named from the folder that holds the entry. */
  public static List<String> filesOf(FileSystem files, FileStatus entry) throws IOException {
    String name = entry.getPath().getName();
    if (!entry.isDirectory()) {
      return List.of(name);
    }
    List<String> found = new ArrayList<>();
    for (FileStatus child : children(files, entry.getPath())) {
      filesOf(files, child).forEach(file -> found.add(name + "/" + file));
    }
    return found;
  }

  /** Returns the path of a relative name, in which a colon is no scheme. */
  public static Path resolve(Path folder, String name) {
    return new Path(folder, new Path(null, null, "./" + name));
  }

  /**
   * Moves a file or folder. It merges into a folder and replaces a file, so that an interrupted
   * move can be retried.
   */
  public static void move(FileSystem files, FileStatus source, Path target) throws IOException {
    if (source.isDirectory() && files.exists(target)) {
      for (FileStatus child : children(files, source.getPath())) {
        move(files, child, resolve(target, child.getPath().getName()));
      }
      return;
    }
    files.delete(target, false);
    if (!files.exists(target.getParent())) {
      files.mkdirs(target.getParent());
    }
    if (!files.rename(source.getPath(), target)) {
      throw new IOException("Cannot move " + source.getPath() + " to " + target);
    }
  }

  /**
   * Renames a task attempt's file into place, or deletes it if another attempt has been faster. In
   * that case HDFS returns false, and S3A throws.
   */
  public static void renameUnlessPresent(FileSystem files, Path attempt, Path target)
      throws IOException {
    boolean renamed;
    try {
      renamed = files.rename(attempt, target);
    } catch (FileAlreadyExistsException e) {
      renamed = false;
    }
    if (!renamed) {
      files.delete(attempt, false);
      if (!files.exists(target)) {
        throw new IOException("Cannot rename " + attempt + " to " + target);
      }
    }
  }

  /** Deletes a folder if it holds nothing. */
  public static void deleteIfEmpty(FileSystem files, Path folder) throws IOException {
    if (children(files, folder).isEmpty()) {
      files.delete(folder, false);
    }
  }

  /** Tells whether a full path is, or lies within, another, once local links are followed. */
  public static boolean encloses(Path outer, Path inner) throws IOException {
    URI a = outer.toUri();
    URI b = inner.toUri();
    return Objects.equals(a.getScheme(), b.getScheme())
        && Objects.equals(a.getAuthority(), b.getAuthority())
        && (realPath(b) + "/").startsWith(realPath(a) + "/");
  }

  private static String realPath(URI uri) throws IOException {
    String path = uri.getPath();
    return "file".equals(uri.getScheme()) ? new File(path).getCanonicalPath() : path;
  }
}
