package io.horpca.pipeline.group;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.commit.OutputFolder;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.pipeline.video.RecordingRun;
import io.horpca.report.video.CamerasReport;
import io.horpca.report.video.CamerasReport.CameraRow;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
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
              GroupOutcome.Brief.of(camera.getValue(), null),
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
    Secrets secrets = Secrets.of(request.input().spark());
    GroupSummary groups = new GroupSummary(outcomes, false, "have no results", secrets);
    RunSummary summary = groups.toRunSummary(request.givenOptions(), warnings, seconds);
    FileTree.writeText(result.files(), result.child(GroupSummary.FILE).path(), groups.toCsv());
    if (withReport) {
      FileTree.writeText(
          result.files(),
          result.child("report.html").path(),
          report(summary, solved, outcomes, secrets));
    }
    summary.write(result.files(), result.path());
    return summary;
  }

  private static String report(
      RunSummary all,
      Map<String, RunSummary> solved,
      List<GroupOutcome> outcomes,
      Secrets secrets) {
    Map<String, String> reasons = new LinkedHashMap<>();
    outcomes.stream()
        .filter(each -> each.summary() == null)
        .forEach(
            each ->
                reasons.put(each.key().labels().get(0), secrets.redact(each.messages().get(0))));
    return new CamerasReport(
            all.options().getOrDefault("input", ""),
            solved.entrySet().stream().map(each -> row(each.getKey(), each.getValue())).toList(),
            reasons,
            all.warnings().stream().map(OptionNames::asFlags).toList())
        .render();
  }

  private static CameraRow row(String camera, RunSummary run) {
    long events = run.settings().get("events") instanceof Number count ? count.longValue() : 0;
    String page = RecordingRun.CAMERAS + "/" + camera + "/report.html";
    return new CameraRow(camera, page, run.shape().get(0), events, run.observed(), run.outliers());
  }

  private static GroupKey key(String camera) {
    return new GroupKey(List.of(Field.text("camera", Field.Kind.TEXT)), List.of(camera));
  }
}
