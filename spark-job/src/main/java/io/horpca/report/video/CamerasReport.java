package io.horpca.report.video;

import static io.horpca.report.page.Formatting.count;

import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.report.page.Page.Tone;
import io.horpca.report.page.PageTable;
import io.horpca.report.page.PageTable.Entry;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * Renders the {@code report.html} that lists a run's cameras, each of which has a page of its own.
 * Every text in it is shown, so none may hold a secret.
 *
 * @param failed the reason, by camera
 */
public record CamerasReport(
    String title, List<CameraRow> cameras, Map<String, String> failed, List<String> warnings) {
  private static final int MAX_ROWS = 1000;
  private static final int MAX_REASON_LENGTH = 240;

  /**
   * A camera that was separated, with the number of its values and of those in the foreground.
   *
   * @param page the path of its own report, from this one's folder
   */
  public record CameraRow(
      String name, String page, long frames, long events, long values, long foreground) {}

  /** Returns the page. */
  public String render() {
    Page page =
        new Page(
            "Video report",
            title,
            List.of(count(cameras.size() + failed.size(), "camera")),
            warnings);
    long events = cameras.stream().mapToLong(CameraRow::events).sum();
    page.verdict(
        failed.isEmpty() ? Tone.NEUTRAL : Tone.BAD,
        "%s passed %s.%s"
            .formatted(
                count(events, "moving object"),
                count(cameras.size(), "camera"),
                failed.isEmpty()
                    ? ""
                    : " " + count(failed.size(), "other camera") + " could not be read."),
        List.of(
            "A camera's name leads to its own report, with pictures. Those are separate files."));
    page.heading("Cameras");
    page.note(
        "The busiest come first."
            + (cameras.size() > MAX_ROWS ? " groups.csv has those that are not listed." : ""));
    PageTable table = new PageTable().labels("Camera").numbers("Events", "Frames", "Foreground");
    cameras.stream()
        .sorted(Comparator.comparingLong(camera -> -camera.events()))
        .limit(MAX_ROWS)
        .forEach(
            camera ->
                table.row(
                    Entry.link(Formatting.abbreviate(camera.name()), camera.page()),
                    Entry.count(camera.events()),
                    Entry.count(camera.frames()),
                    Entry.share(camera.foreground(), camera.values())));
    page.table(table);
    if (!failed.isEmpty()) {
      writeFailures(page);
    }
    page.warnings();
    return page.html();
  }

  private void writeFailures(Page page) {
    page.heading("Cameras that could not be read");
    PageTable table = new PageTable().labels("Camera").prose("Reason");
    failed.entrySet().stream()
        .limit(MAX_ROWS)
        .forEach(
            each ->
                table.row(
                    List.of(
                        Formatting.abbreviate(each.getKey()),
                        Formatting.abbreviate(each.getValue(), MAX_REASON_LENGTH))));
    page.table(table);
  }
}
