package io.horpca.pipeline.group;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.commit.OutputFolder;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.pipeline.video.RecordingRun;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Sums up the cameras of a run as its groups. Each has a result of its own in a folder. */
public final class CameraGroups {
  private CameraGroups() {}

  /** Implements {@link RecordingRun.Groups}. */
  public static RunSummary write(
      RunRequest request,
      Map<String, RunSummary> solved,
      Map<String, String> failed,
      boolean withReport,
      StoredFile result)
      throws IOException {
    List<GroupOutcome> outcomes = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    RunSummary.Seconds seconds = new RunSummary.Seconds(0, 0, 0);
    for (Map.Entry<String, RunSummary> camera : solved.entrySet()) {
      StoredFile folder = RecordingRun.folderOf(camera.getKey(), result);
      folder.child(OutputFolder.SUCCESS).write(new byte[0]); // So that it serves as a fit.
      outcomes.add(
          new GroupOutcome(
              key(camera.getKey()),
              folder.path(),
              List.of(),
              List.of(),
              GroupOutcome.Brief.of(camera.getValue()),
              null,
              false));
      seconds = camera.getValue().seconds();
    }
    failed.forEach(
        (camera, reason) ->
            outcomes.add(
                new GroupOutcome(
                    key(camera),
                    result.path(),
                    List.of(),
                    List.of(),
                    null,
                    new BadInputException(reason),
                    false)));
    GroupSummary groups = new GroupSummary(outcomes, false, Secrets.of(request.input().spark()));
    RunSummary summary = groups.toRunSummary(request.givenOptions(), warnings, seconds);
    FileTree.writeText(result.files(), result.child(GroupSummary.FILE).path(), groups.toCsv());
    if (withReport) {
      FileTree.writeText(
          result.files(), result.child("report.html").path(), groups.toHtml(summary));
    }
    summary.write(result.files(), result.path());
    return summary;
  }

  private static GroupKey key(String camera) {
    return new GroupKey(List.of(Field.text("camera", Field.Kind.TEXT)), List.of(camera));
  }
}
