package io.horpca.io.fs;

import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.GlobExpander;
import org.apache.hadoop.fs.GlobFilter;
import org.apache.hadoop.fs.Path;

/**
 * Expands globs in Hadoop's syntax. Unlike {@link FileSystem#globStatus}, it accepts names with
 * colons, and its wildcards skip hidden files and markers such as {@code _SUCCESS}.
 */
public final class Globs {
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

  private Globs() {}

  /** Tells whether a path is a glob. A file that has this very name is none. */
  public static boolean isGlob(FileSystem files, Path path) throws IOException {
    return hasWildcard(path) && !files.exists(path);
  }

  /** Returns the deepest folder that holds all that a glob can match. */
  public static Path base(FileSystem files, Path glob) throws IOException {
    Path base = files.makeQualified(glob);
    while (isGlob(files, base)) {
      base = base.getParent();
    }
    return base;
  }

  /** Returns the files and folders that a glob matches, in the order of their paths. */
  public static List<FileStatus> expand(FileSystem files, Path glob) throws IOException {
    Path base = base(files, glob);
    if (!files.exists(base)) {
      return List.of();
    }
    List<FileStatus> matches = new ArrayList<>();
    for (List<String> names : alternatives(base, files.makeQualified(glob))) {
      List<FileStatus> level = List.of(files.getFileStatus(base));
      for (String name : names) {
        level = children(files, level, name);
      }
      matches.addAll(level);
    }
    return matches.stream().distinct().sorted().toList();
  }

  /** Tells whether a full glob would match a full path, or a folder above it, once that exists. */
  public static boolean wouldMatch(Path glob, Path path) throws IOException {
    if (!hasWildcard(glob) || path.depth() < glob.depth()) {
      return false;
    }
    if (path.depth() > glob.depth()) {
      return wouldMatch(glob, path.getParent());
    }
    Path parent = glob.getParent();
    try {
      return matches(filter(glob.getName()), glob.getName(), path)
          && (parent.equals(path.getParent()) || wouldMatch(parent, path.getParent()));
    } catch (BadInputException e) {
      return false; // A name with an unmatched bracket can only stand for itself.
    }
  }

  private static boolean hasWildcard(Path path) {
    return WILDCARD.matcher(path.toUri().getPath()).find();
  }

  /** Splits what follows the base into names, once for each choice of braces that span folders. */
  private static List<List<String>> alternatives(Path base, Path glob) {
    String rest = glob.toUri().getPath().substring(base.toUri().getPath().length());
    try {
      return GlobExpander.expand(rest.replaceFirst("^/", "")).stream()
          .map(each -> List.of(each.split("/", -1)))
          .toList();
    } catch (IOException e) {
      throw malformed(rest, e);
    }
  }

  private static List<FileStatus> children(FileSystem files, List<FileStatus> level, String name)
      throws IOException {
    GlobFilter filter = filter(name);
    List<FileStatus> found = new ArrayList<>();
    for (FileStatus folder : level) {
      if (folder.isDirectory()) {
        FileTree.children(files, folder.getPath()).stream()
            .filter(child -> matches(filter, name, child.getPath()))
            .forEach(found::add);
      }
    }
    return found;
  }

  private static boolean matches(GlobFilter filter, String pattern, Path path) {
    return filter.accept(path)
        && (FileTree.isHidden(pattern) || !FileTree.isHidden(path.getName()));
  }

  private static GlobFilter filter(String name) {
    try {
      return new GlobFilter(name);
    } catch (IOException e) {
      throw malformed(name, e);
    }
  }

  private static BadInputException malformed(String part, IOException cause) {
    return new BadInputException(
        "'%s' in `input` is neither a file nor a valid glob; close its brackets and braces, or put a backslash before them."
            .formatted(part),
        cause);
  }
}
