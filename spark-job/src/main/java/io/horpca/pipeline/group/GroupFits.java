package io.horpca.pipeline.group;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.VersionedJson;
import io.horpca.pipeline.commit.OutputFolder;
import io.horpca.pipeline.fit.FitStore;
import io.horpca.pipeline.summary.RunSummary;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/**
 * {@code groups/index.json}: the fits of a result's groups. Each is in a numbered folder beside the
 * index, in the form of a saved fit.
 *
 * @param values the reading columns of all groups together
 * @param fits those of the groups that did not fail
 */
record GroupFits(int formatVersion, List<String> groupBy, List<String> values, List<Entry> fits) {
  static final String FOLDER = "groups";
  private static final String INDEX = FOLDER + "/index.json";

  /** A group's labels, and the folder of its fit within the result. */
  record Entry(List<String> labels, String folder) {}

  /** Returns the folder for the fit of the group at a position in the result. */
  static String folder(int position) {
    return FOLDER + "/" + position;
  }

  static GroupFits read(FileSystem files, Path result) throws IOException {
    Path index = new Path(result, INDEX);
    require(
        files.exists(index),
        "%s holds no factors; name the result of a recover with factors among its `outputs`.",
        result);
    return VersionedJson.read(files, index, GroupFits.class);
  }

  /** Copies the groups' fits into a result, on the executors, and writes their index. */
  static void write(
      JavaSparkContext spark, List<GroupOutcome> outcomes, List<String> values, StoredFile result)
      throws IOException {
    List<Entry> fits = new ArrayList<>();
    List<Tuple2<String, String>> copies = new ArrayList<>();
    for (int position = 0; position < outcomes.size(); position++) {
      GroupOutcome outcome = outcomes.get(position);
      if (outcome.summary() != null) {
        fits.add(new Entry(outcome.key().labels(), folder(position)));
        copies.add(new Tuple2<>(outcome.folder().toString(), folder(position)));
      }
    }
    spark
        .parallelize(copies, Math.min(copies.size(), spark.defaultParallelism()))
        .foreach(
            copy ->
                copy(
                    new StoredFile(result.storage(), new Path(copy._1())),
                    result.child(copy._2())));
    GroupFits index =
        new GroupFits(VersionedJson.FORMAT_VERSION, outcomes.get(0).key().names(), values, fits);
    VersionedJson.write(result.files(), new Path(result.path(), INDEX), index);
  }

  /** Every attempt writes the same bytes, and each file appears at once. */
  private static void copy(StoredFile from, StoredFile to) throws IOException {
    List<String> names = new ArrayList<>(List.of(RunSummary.FILE));
    for (FileStatus file : from.files().listStatus(from.child(FitStore.FOLDER).path())) {
      names.add(FitStore.FOLDER + "/" + file.getPath().getName());
    }
    for (String name : names) {
      StoredFile attempt = to.child(name + "." + UUID.randomUUID());
      try (OutputStream out = attempt.create()) {
        from.child(name).copyTo(out);
      }
      FileTree.renameUnlessPresent(to.files(), attempt.path(), to.child(name).path());
    }
    to.child(OutputFolder.SUCCESS).write(new byte[0]);
  }
}
