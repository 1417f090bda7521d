package io.horpca.pipeline.video;

import io.horpca.io.Clip;
import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.write.CsvFile;
import io.horpca.io.table.write.TableWriter;
import io.horpca.model.background.mask.Blob;
import io.horpca.model.background.mask.Event;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The table of events, with one row for each object's pass. {@code docs/video.md} has its columns.
 */
public final class EventTable {
  /** The name of the output, and of its file. */
  public static final String NAME = "events";

  private static final String COLUMNS =
      "camera string, clip string, first_frame long, last_frame long, start_seconds double,"
          + " end_seconds double, clip_seconds double, last_clip string, x int, y int, width int,"
          + " height int, area int, peak_frame long";

  private final List<@Nullable Object[]> rows = new ArrayList<>();

  /** The first column, which is the camera only if there are several. */
  private final int from;

  /** Starts an empty table. */
  public EventTable(boolean hasCameras) {
    from = hasCameras ? 0 : 1;
  }

  /**
   * Adds the events of one recording.
   *
   * @param clips none if the input is no video, and so has no frame rate
   * @param input the name to give as the clip if there are none
   */
  public EventTable add(String camera, List<Event> events, List<Clip> clips, String input) {
    NavigableMap<Long, Clip> byFrame = new TreeMap<>();
    byFrame.put(0L, new Clip(input.replaceFirst("(?s).*/(?=.)", ""), 0, Double.NaN, Double.NaN));
    clips.forEach(clip -> byFrame.put(clip.firstFrame(), clip));
    for (Event event : events) {
      Clip first = Objects.requireNonNull(byFrame.floorEntry(event.firstFrame())).getValue();
      Clip last = Objects.requireNonNull(byFrame.floorEntry(event.lastFrame())).getValue();
      Blob path = event.path();
      @Nullable Object[] row = {
        camera,
        first.name(),
        event.firstFrame(),
        event.lastFrame(),
        rounded(first.startSeconds() + first.seconds(event.firstFrame())),
        rounded(last.startSeconds() + last.seconds(event.lastFrame() + 1)),
        rounded(first.seconds(event.firstFrame())),
        last.name(),
        path.left(),
        path.top(),
        path.width(),
        path.height(),
        path.area(),
        event.peakFrame()
      };
      rows.add(Arrays.copyOfRange(row, from, row.length));
    }
    return this;
  }

  private static @Nullable Double rounded(double seconds) {
    return Double.isNaN(seconds) ? null : Math.rint(seconds * 1e3) / 1e3;
  }

  /**
   * Writes the table into a folder: in the result's format if that is a table's, and else as CSV.
   */
  public void write(JavaSparkContext spark, String resultFormat, StoredFile folder)
      throws IOException {
    TableFormat format = TableFormat.named(resultFormat).orElse(TableFormat.CSV);
    StoredFile file = folder.child(NAME + "." + format.label());
    List<String> all = List.of(COLUMNS.split(", ", -1));
    List<String> columns = all.subList(from, all.size());
    if (format == TableFormat.CSV) {
      StringBuilder text =
          new StringBuilder(
              line(columns.stream().map(column -> column.split(" ", -1)[0]).toArray()));
      rows.forEach(row -> text.append(line(row)));
      FileTree.writeText(file.files(), file.path(), text.toString());
      return;
    }
    List<Row> table = rows.stream().map(RowFactory::create).toList();
    StructType schema = StructType.fromDDL(String.join(", ", columns));
    TableWriter.save(
        SparkSessions.getOrCreate(spark).createDataFrame(table, schema).coalesce(1), format, file);
  }

  private static String line(@Nullable Object[] values) {
    return Arrays.stream(values).map(EventTable::field).collect(Collectors.joining(",", "", "\n"));
  }

  private static String field(@Nullable Object value) {
    if (value instanceof Double seconds) {
      return BigDecimal.valueOf(seconds).toPlainString();
    }
    return value == null ? "" : CsvFile.escape(value.toString());
  }
}
