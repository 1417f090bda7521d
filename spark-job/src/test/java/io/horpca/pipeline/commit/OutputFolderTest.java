package io.horpca.pipeline.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.horpca.pipeline.commit.OutputFolder.Existing;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFolderTest {
  private static final Map<String, String> OLD =
      Map.of(
          "low-rank.npy",
          "old",
          "sparse.npy",
          "old",
          "factors/core.npy",
          "old",
          "factors/mode-3.npy",
          "old");
  private static final Map<String, String> NEW =
      Map.of("low-rank.npy", "new", "factors/core.npy", "new", "cells.parquet/a/part-0", "new");
  private static final Map<String, String> USERS =
      Map.of("notes.txt", "mine", "factors/.DS_Store", "mine");

  @TempDir Path temp;

  @Test
  void overwritingReplacesOurFilesAndNoOthers() throws IOException {
    Path out = temp.resolve("out");
    publish(out, OLD);
    write(out, USERS);
    publish(out, NEW);
    assertThat(content(out)).isEqualTo(result(NEW, USERS));
  }

  @Test
  void aKillAtAnyMomentLeavesOneCompleteResultOrOneThatTheNextRunRestores() throws IOException {
    int restored = 0;
    boolean survived = false;
    for (int moment = 0; !survived; moment++) {
      Path out = temp.resolve("out-" + moment);
      publish(out, OLD);
      write(out, USERS);
      killWhilePublishing(out, moment);
      survived = content(out).equals(result(NEW, USERS));
      boolean marked = Files.exists(out.resolve("_SUCCESS"));
      Map<String, String> seen = content(out);
      seen.keySet().removeIf(name -> name.startsWith("_horpca"));
      // The next run may be killed too, while it cleans up.
      killWhileClaiming(out, 2 + moment % 9);
      claim(new FailingFileSystem(), out, Existing.REPLACE).close();
      if (marked) {
        assertThat(seen).isIn(result(OLD, USERS), result(NEW, USERS)).isEqualTo(content(out));
      } else {
        restored++;
        assertThat(content(out)).as("killed at %d", moment).isEqualTo(result(OLD, USERS));
      }
    }
    assertThat(restored).isGreaterThan(15);
  }

  @Test
  void aFailedRunLeavesTheFolderAsItWas() throws IOException {
    Path out = temp.resolve("out");
    try (OutputFolder folder = claim(new FailingFileSystem(), out, Existing.REFUSE)) {
      stage(folder, NEW);
    }
    assertThat(out).doesNotExist();
    publish(out, OLD);
    try (OutputFolder folder = claim(new FailingFileSystem(), out, Existing.REPLACE)) {
      stage(folder, NEW);
    }
    assertThat(content(out)).isEqualTo(result(OLD, Map.of()));
  }

  @Test
  void aResultIsRefusedWithoutOverwrite() throws IOException {
    publish(temp, OLD);
    assertThatThrownBy(() -> claim(new FailingFileSystem(), temp, Existing.REFUSE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("add `overwrite`");
    assertThat(content(temp)).isEqualTo(result(OLD, Map.of()));
  }

  @Test
  void aForeignFileInTheWayIsRefusedByName() throws IOException {
    for (String name :
        List.of("_SUCCESS", "summary.json", "labels.json", "low-rank.zarr/0.0", "factors/mine")) {
      Path out = Files.createTempDirectory(temp, "out");
      write(out, Map.of(name, ""));
      assertThatThrownBy(() -> claim(new FailingFileSystem(), out, Existing.REPLACE))
          .hasMessageContaining("holds " + name + ", which horpca did not write");
      assertThat(content(out)).containsOnlyKeys(name);
    }
  }

  @Test
  void aForeignFileThatArrivesDuringTheRunIsNotReplacedEither() throws IOException {
    try (OutputFolder folder = claim(new FailingFileSystem(), temp, Existing.REPLACE)) {
      stage(folder, NEW);
      write(temp, Map.of("low-rank.npy", "mine"));
      assertThatThrownBy(folder::commit).hasMessageContaining("holds low-rank.npy");
    }
    assertThat(content(temp)).isEqualTo(Map.of("low-rank.npy", "mine"));
  }

  @Test
  void theInputIsNeverReplacedOrWrittenInto() throws IOException {
    Path out = temp.resolve("out");
    publish(out, OLD);
    Path link = Files.createSymbolicLink(temp.resolve("link.npy"), out.resolve("sparse.npy"));
    assertThatThrownBy(() -> claim(new FailingFileSystem(), out, Existing.REPLACE, link))
        .hasMessageContaining("part of the result that this run would replace");
    assertThatThrownBy(() -> claim(new FailingFileSystem(), out, Existing.REPLACE, temp))
        .hasMessageContaining("lies inside, the input");
    claim(new FailingFileSystem(), out, Existing.REPLACE, out.resolve("x.npy"), temp.resolve("ou"))
        .close();
  }

  @Test
  void anUnusableFolderIsRefusedBeforeTheWork() throws IOException {
    Path file = Files.writeString(temp.resolve("file"), "");
    assertThatThrownBy(() -> claim(new FailingFileSystem(), file, Existing.REPLACE))
        .hasMessageContaining("is a file");
    assertThatThrownBy(() -> claim(new FailingFileSystem(), file.resolve("out"), Existing.REPLACE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("Cannot write to `output`");
    FailingFileSystem full = new FailingFileSystem();
    full.fillUpTo(1000);
    try (OutputFolder folder = claim(full, temp, Existing.REFUSE)) {
      assertThatThrownBy(() -> folder.requireFreeSpace(2_500_000))
          .isInstanceOf(IOException.class)
          .hasMessageContainingAll("needs 2.5 MB", "1.0 kB free");
    }
  }

  @Test
  void anEvictedRunCommitsNothing() throws IOException {
    try (OutputFolder evicted = claim(new FailingFileSystem(), temp, Existing.REPLACE)) {
      markOwnersDead(temp);
      publish(temp, NEW);
      stage(evicted, OLD);
      assertThatThrownBy(evicted::commit).hasMessageContaining("another took over");
    }
    assertThat(content(temp)).isEqualTo(result(NEW, Map.of()));
  }

  @Test
  void aDeltaResultWithAnotherWritersCommitIsKept() throws IOException {
    publish(temp, Map.of("cells.delta/_delta_log/0.json", "ours"));
    write(temp, Map.of("cells.delta/_delta_log/1.json", "theirs"));
    assertThatThrownBy(() -> claim(new FailingFileSystem(), temp, Existing.REPLACE))
        .hasMessageContaining("a Delta table with a history")
        .hasMessageNotContaining("move it");
  }

  private static void killWhilePublishing(Path out, int moment) throws IOException {
    FailingFileSystem store = new FailingFileSystem();
    try (OutputFolder folder = claim(store, out, Existing.REPLACE)) {
      stage(folder, NEW);
      store.dieAfter(moment);
      folder.commit();
    } catch (IOException e) {
      assertThat(e).hasMessage("killed");
    }
    markOwnersDead(out);
  }

  private static void killWhileClaiming(Path out, int moment) throws IOException {
    FailingFileSystem store = new FailingFileSystem();
    store.dieAfter(moment);
    try {
      claim(store, out, Existing.REPLACE).close();
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("killed");
    }
    markOwnersDead(out);
  }

  /** The test's process stays alive, so a simulated dead run must lose its owner file. */
  private static void markOwnersDead(Path out) throws IOException {
    for (String name : content(out).keySet()) {
      if (name.endsWith("/owner")) {
        Files.delete(out.resolve(name));
      }
    }
  }

  private static OutputFolder claim(
      FailingFileSystem store, Path out, Existing existing, Path... inputs) throws IOException {
    return OutputFolder.claim(
        store,
        hadoop(out),
        existing,
        Pattern.compile(
                "(summary|labels).json|report.html|factors|(low-rank|sparse|repaired|cells)\\..*")
            .asMatchPredicate(),
        Arrays.stream(inputs).map(OutputFolderTest::hadoop).toList());
  }

  private static org.apache.hadoop.fs.Path hadoop(Path path) {
    return new org.apache.hadoop.fs.Path("file:" + path);
  }

  private static void publish(Path out, Map<String, String> files) throws IOException {
    try (OutputFolder folder = claim(new FailingFileSystem(), out, Existing.REPLACE)) {
      stage(folder, files);
      folder.commit();
    }
  }

  private static void stage(OutputFolder folder, Map<String, String> files) throws IOException {
    write(Path.of(folder.freshStaging().toUri()), files);
  }

  private static void write(Path folder, Map<String, String> files) throws IOException {
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.createDirectories(folder.resolve(file.getKey()).getParent());
      Files.writeString(folder.resolve(file.getKey()), file.getValue());
    }
  }

  private static Map<String, String> result(Map<String, String> ours, Map<String, String> users) {
    Map<String, String> all = new TreeMap<>(ours);
    all.putAll(users);
    all.put("_SUCCESS", "");
    all.put(OutputManifest.FILE, "");
    return all;
  }

  private static Map<String, String> content(Path folder) throws IOException {
    Map<String, String> content = new TreeMap<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String text = file.endsWith(OutputManifest.FILE) ? "" : Files.readString(file);
        content.put(folder.relativize(file).toString(), text);
      }
    }
    return content;
  }
}
