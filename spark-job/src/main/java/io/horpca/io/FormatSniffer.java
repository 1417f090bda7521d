package io.horpca.io;

import io.horpca.io.fs.FileTree;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The name, status and first bytes of a file or folder, from which its format is detected. A glob
 * appears as a folder that holds only its matches.
 */
public final class FormatSniffer {
  private static final int HEAD_BYTES = 4096;

  private final FileSystem files;
  private final FileStatus status;
  private final byte[] head;
  private final @Nullable List<FileStatus> selection;

  /** Looks at a path, which must exist. */
  public FormatSniffer(FileSystem files, Path path) throws IOException {
    this(files, path, null);
  }

  private FormatSniffer(FileSystem files, Path path, @Nullable List<FileStatus> selection)
      throws IOException {
    this.files = files;
    this.selection = selection;
    status = files.getFileStatus(path);
    if (status.isDirectory()) {
      head = new byte[0];
    } else {
      try (InputStream in = files.open(path)) {
        head = in.readNBytes(HEAD_BYTES);
      }
    }
  }

  /** Returns this folder as if it held only these files and folders, which may lie at any depth. */
  public FormatSniffer selecting(List<FileStatus> entries) throws IOException {
    return new FormatSniffer(files, path(), List.copyOf(entries));
  }

  /** Tells whether only a part of a folder is to be read. */
  public boolean isSelection() {
    return selection != null;
  }

  /**
   * Returns a folder's entries or a glob's matches, in the order of their paths, without hidden
   * files and {@code _SUCCESS}. A file has none.
   */
  public List<FileStatus> entries() throws IOException {
    if (selection != null) {
      return selection;
    }
    return status.isFile()
        ? List.of()
        : FileTree.children(files, path()).stream()
            .filter(entry -> !entry.getPath().getName().matches("(?s)\\..*|_SUCCESS"))
            .toList();
  }

  /** Returns the file system that holds the path. */
  public FileSystem files() {
    return files;
  }

  /** Returns the full path, the length and whether it is a folder. */
  public FileStatus status() {
    return status;
  }

  /** Returns the full path. */
  public Path path() {
    return status.getPath();
  }

  /** Returns what follows the name's last dot, in lower case; empty if there is none. */
  public String extension() {
    String name = path().getName();
    int dot = name.lastIndexOf('.');
    return dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT);
  }

  /** Tells whether a file has these bytes at an offset within its first 4 KB. */
  public boolean hasBytes(int offset, byte[] magic) {
    int end = offset + magic.length;
    return end <= head.length && Arrays.equals(head, offset, end, magic, 0, magic.length);
  }

  /** Tells whether a file starts as gzip does. */
  public boolean isGzip() {
    return hasBytes(0, new byte[] {0x1f, (byte) 0x8b, 8});
  }

  /**
   * Returns up to so many of a file's first 4 KB, decompressed if it is gzip. Damage gives none.
   */
  public byte[] inflatedHead(int length) throws IOException {
    if (!isGzip()) {
      return Arrays.copyOf(head, Math.min(length, head.length));
    }
    try (InputStream stored = files.open(path());
        InputStream in = new GZIPInputStream(stored)) {
      return in.readNBytes(length);
    } catch (EOFException | ZipException damaged) {
      return new byte[0]; // The reader that takes the file reports it.
    }
  }

  /**
   * Tells whether a file starts with several lines of text that hold digits, and is no markup. It
   * may then be a table, whatever its name.
   */
  public boolean isLinesOfText() {
    String text = new String(head, StandardCharsets.ISO_8859_1);
    return text.chars().noneMatch(c -> c < ' ' && !Character.isWhitespace(c))
        && !text.matches("(?s)\\s*[<{%].*")
        && text.lines().filter(line -> line.chars().anyMatch(Character::isDigit)).count() > 2;
  }

  /** Tells whether a folder has an entry of this name. */
  public boolean hasChild(String name) throws IOException {
    return status.isDirectory() && selection == null && files.exists(new Path(path(), name));
  }
}
