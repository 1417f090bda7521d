package io.horpca.pipeline.commit;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.VersionedJson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The files that one run wrote, relative to the result's folder. No other file is ever replaced or
 * deleted.
 */
record OutputManifest(int formatVersion, List<String> files) {
  /** Where a result keeps its manifest. The underscore hides it from table readers. */
  static final String FILE = "_FILES.json";

  static final OutputManifest EMPTY = new OutputManifest(VersionedJson.FORMAT_VERSION, List.of());

  OutputManifest {
    files = List.copyOf(files);
  }

  /** Lists a staged result, with the files that the commit will add. */
  static OutputManifest ofStaged(FileSystem files, Path staged) throws IOException {
    List<String> names = new ArrayList<>(List.of(OutputFolder.SUCCESS, FILE));
    for (FileStatus entry : FileTree.children(files, staged)) {
      names.addAll(FileTree.filesOf(files, entry));
    }
    return new OutputManifest(VersionedJson.FORMAT_VERSION, names);
  }

  /** Reads the manifest of a folder, which is empty if no run has committed there. */
  static OutputManifest read(FileSystem files, Path folder) throws IOException {
    Path path = new Path(folder, FILE);
    return files.exists(path) ? VersionedJson.read(files, path, OutputManifest.class) : EMPTY;
  }

  /** Returns the names at the top of the folder. */
  Set<String> entries() {
    return files.stream().map(file -> file.split("/", 2)[0]).collect(Collectors.toSet());
  }

  /** Returns the part of this manifest that lies in some of its entries. */
  OutputManifest only(Predicate<String> entries) {
    return new OutputManifest(
        formatVersion, files.stream().filter(file -> entries.test(file.split("/", 2)[0])).toList());
  }

  /** Returns a manifest of these files and of some more. */
  OutputManifest plus(OutputManifest more) {
    return new OutputManifest(
        formatVersion, Stream.concat(files.stream(), more.files.stream()).toList());
  }

  /** Returns the files at or below an entry of the folder that are not listed here. */
  List<String> unlisted(FileSystem fileSystem, FileStatus entry) throws IOException {
    Set<String> known = new HashSet<>(files);
    return FileTree.filesOf(fileSystem, entry).stream().filter(f -> !known.contains(f)).toList();
  }

  /** Moves the listed files that a folder holds into another folder, and leaves all others. */
  void move(FileSystem fileSystem, Path from, Path to) throws IOException {
    Set<String> entries = entries();
    Set<String> known = new HashSet<>(files);
    for (FileStatus entry : FileTree.children(fileSystem, from)) {
      String name = entry.getPath().getName();
      if (!entries.contains(name)) {
        continue;
      }
      List<String> present = FileTree.filesOf(fileSystem, entry);
      if (known.containsAll(present)) {
        FileTree.move(fileSystem, entry, FileTree.resolve(to, name));
        continue;
      }
      for (String file : present.stream().filter(known::contains).toList()) {
        FileStatus ours = fileSystem.getFileStatus(FileTree.resolve(from, file));
        FileTree.move(fileSystem, ours, FileTree.resolve(to, file));
      }
    }
  }
}
