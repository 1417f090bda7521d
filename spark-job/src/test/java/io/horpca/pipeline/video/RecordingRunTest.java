package io.horpca.pipeline.video;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.horpca.Fit;
import io.horpca.Horpca;
import io.horpca.InvalidInputException;
import io.horpca.Model;
import io.horpca.Options;
import io.horpca.Output;
import io.horpca.Output.Part;
import io.horpca.Summary;
import io.horpca.Tensor;
import io.horpca.decompose.TuckerDecomposition;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.video.ffmpeg.Encoder;
import io.horpca.io.video.ffmpeg.Muxer;
import io.horpca.io.video.frame.Playback;
import io.horpca.linalg.Hashing;
import io.horpca.pipeline.fit.FitStore;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The recording has 90 frames, in which a square passes from frame 20 to frame 49. */
class RecordingRunTest extends SparkTest {
  private static final int FRAMES = 90;
  private static final int ROWS = 32;
  private static final int COLUMNS = 48;
  private static final int PIXELS = ROWS * COLUMNS;
  private static final Options BACKGROUND = Options.builder().model(Model.BACKGROUND).build();
  private static final Options WINDOWED =
      Options.builder().model(Model.BACKGROUND).window("40").build();

  @TempDir Path folder = Path.of("");

  @Test
  void clipsAreOneRecordingAndADamagedOneIsNamedAndSkipped() throws IOException {
    clip("in/part-2.mkv", 0, 30);
    clip("in/part-10.mkv", 30, FRAMES);
    Path cut = clip("in/part-5.mkv", 0, 30);
    Files.write(cut, Arrays.copyOf(Files.readAllBytes(cut), 9000));

    Summary summary = Horpca.recover(read("in"), WINDOWED, to("out").only(Part.EVENTS));

    assertThat(summary.shape()).containsExactly(90L, 32L, 48L);
    assertThat(summary.warnings()).singleElement().asString().startsWith("part-5.mkv was skipped.");
    assertThat(lines("out/events.csv"))
        .containsExactly(
            "clip,first_frame,last_frame,start_seconds,end_seconds,clip_seconds,last_clip,x,y,width,height,area,peak_frame",
            "part-2.mkv,20,49,0.8,2.0,0.8,part-10.mkv,5,10,37,8,64,20");
    assertThat(names("out"))
        .containsExactlyInAnyOrder("events.csv", "summary.json", "_FILES.json", "_SUCCESS");
  }

  @Test
  void streamedFramesEqualThoseOfTheTensorAndShowNoSeam() throws IOException {
    Tensor input = Tensor.read(jsc(), clip("clip.mkv", 0, FRAMES).toString());
    Part[] parts = {Part.LOW_RANK, Part.SPARSE, Part.REPAIRED, Part.MASK};

    Summary streamed = Horpca.recover(input, WINDOWED, to("png").only(parts).format("png"));
    Summary tensors = Horpca.recover(input, WINDOWED, to("npy").only(parts).format("npy"));

    assertThat(streamed.outliers()).isEqualTo(tensors.outliers()).isEqualTo(30 * 64);
    for (String part : List.of("low-rank", "sparse", "repaired", "mask")) {
      double white = part.equals("mask") ? 255 : 1;
      double[] expected =
          Arrays.stream(read("npy/" + part + ".npy").toArray())
              .map(v -> white * Math.abs(v))
              .toArray();
      assertThat(read("png/" + part).toArray()).as(part).containsExactly(expected, within(0.501));
    }
    double[] background = read("npy/low-rank.npy").toArray();
    assertThat(
            IntStream.range(PIXELS, background.length)
                .mapToDouble(i -> Math.abs(background[i] - background[i - PIXELS]))
                .max()
                .orElseThrow())
        .isLessThan(4); // The noise alone moves a pixel by up to 5.
  }

  @Test
  void theMaskOfAVideoIsLosslessAndItsFactorsGiveTheBackground() throws IOException {
    clip("clip.mkv", 0, FRAMES);

    Horpca.recover(
        read("clip.mkv"), WINDOWED, to("out").only(Part.MASK, Part.FACTORS, Part.REPORT));

    assertThat(read("out/mask.mkv").toArray())
        .containsExactly(
            IntStream.range(0, FRAMES * PIXELS).mapToDouble(i -> inObject(i) ? 255 : 0).toArray());
    HadoopStorage storage = new HadoopStorage(jsc());
    var result = new org.apache.hadoop.fs.Path(folder.resolve("out").toUri());
    TuckerDecomposition tucker =
        FitStore.read(storage, result, RunSummary.read(storage.fileSystem(result), "", result))
            .requireTucker();
    assertThat(tucker.expand(Box.of(tucker.shape())))
        .containsExactly(
            IntStream.range(0, FRAMES * PIXELS).mapToDouble(RecordingRunTest::wall).toArray(),
            within(3.0));
    assertThat(Files.readString(folder.resolve("out/report.html")))
        .contains("1 moving object passed", "Main events", "<figure class=\"photo\"");
  }

  @Test
  void applyFindsTheSameObjectsInLaterFramesAndRefusesOtherSizes() throws IOException {
    clip("early.mkv", 50, FRAMES);
    clip("late.mkv", 20, 50);
    Horpca.recover(read("early.mkv"), BACKGROUND, to("fit").only(Part.FACTORS));
    Fit fit = Fit.load(jsc(), folder.resolve("fit").toString());

    assertThat(fit.apply(read("late.mkv"), to("out")).outliers()).isEqualTo(30 * 64);
    assertThat(lines("out/events.csv")).hasSize(2);
    assertThat(names("out")).contains("low-rank.mp4", "sparse.mp4", "repaired.mp4");
    assertThatThrownBy(() -> fit.apply(Tensor.of(jsc(), new double[2 * 36], 2, 6, 6)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("frames of 48x32 pixels");
  }

  @Test
  void eachCameraIsAGroupAndFoldersOfDatesAreNot() throws IOException {
    clip("site/gate/2024-05-01/a.mkv", 0, 30);
    clip("site/gate/2024-05-02/a.mkv", 30, FRAMES);
    clip("site/yard/a.mkv", 10, 60);
    Files.createDirectories(folder.resolve("site/shed"));
    Files.writeString(folder.resolve("site/shed/a.mp4"), "no video");

    Summary summary =
        Horpca.recover(
            read("site"), BACKGROUND, to("out").only(Part.EVENTS, Part.MASK, Part.REPORT));

    assertThat(List.of(summary.groups(), summary.failedGroups())).containsExactly(3, 1);
    assertThat(lines("out/events.csv").subList(1, 3))
        .satisfiesExactly(
            gate -> assertThat(gate).startsWith("gate,gate/2024-05-01/a.mkv,20,49,"),
            yard -> assertThat(yard).startsWith("yard,yard/a.mkv,10,39,"));
    assertThat(lines("out/groups.csv")).anyMatch(line -> line.startsWith("shed,failed,"));
    assertThat(names("out/cameras/yard")).contains("mask.mkv");
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains("2 moving objects passed 2 cameras. 1 other camera could not be read.")
        .contains("<a href=\"./cameras/yard/report.html\">yard</a>")
        .doesNotContain("passed through");
    assertThat(folder.resolve("out/cameras/yard/report.html"))
        .content()
        .contains("<title>yard</title>");
    assertThat(Horpca.inspect(read("site/gate"), BACKGROUND).shape()).startsWith(90L);
    assertThatThrownBy(() -> Horpca.recover(read("site"), Options.defaults(), to("other")))
        .hasMessageContaining("several cameras");
  }

  @Test
  void eventsFollowATableFormatAndAnArrayHasNoTimes() {
    double[] values =
        IntStream.range(0, FRAMES * PIXELS).mapToDouble(RecordingRunTest::pixel).toArray();
    Tensor array = Tensor.of(jsc(), values, FRAMES, ROWS, COLUMNS);

    Horpca.recover(array, BACKGROUND, to("out").only(Part.EVENTS, Part.MASK).format("parquet"));

    var row =
        SparkSessions.getOrCreate(jsc())
            .read()
            .parquet(folder.resolve("out/events.parquet").toString())
            .first();
    assertThat(row.<Long>getAs("last_frame")).isEqualTo(49);
    assertThat(row.isNullAt(row.fieldIndex("start_seconds"))).isTrue();
    assertThat(Arrays.stream(read("out/mask.npy").toArray()).sum()).isEqualTo(30 * 64);
    assertThatThrownBy(
            () -> Horpca.recover(array, Options.defaults(), to("auto").only(Part.EVENTS)))
        .hasMessageContaining("Events are the objects");
  }

  private static boolean inObject(int cell) {
    int frame = cell / PIXELS;
    int y = cell / COLUMNS % ROWS - 10;
    int x = cell % COLUMNS - 5 - (frame - 20);
    return frame >= 20 && frame < 50 && y >= 0 && y < 8 && x >= 0 && x < 8;
  }

  private static double wall(int cell) {
    return 60 + Math.floor(100 * Hashing.uniform(1, cell % PIXELS));
  }

  private static int pixel(int cell) {
    return inObject(cell)
        ? 250
        : (int) (wall(cell) + Math.round(5 * Hashing.uniform(2, cell) - 2.5));
  }

  /** Writes some frames of the recording without loss. */
  private Path clip(String name, int from, int to) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    Shape shape = Shape.of(to - from, ROWS, COLUMNS);
    try (Encoder encoder = Encoder.open(shape, Playback.DEFAULT, Encoder.Codec.FFV1)) {
      Muxer.write(
          file.toFile(),
          shape,
          Playback.DEFAULT,
          Encoder.Codec.FFV1,
          sink -> {
            for (int frame = from; frame < to; frame++) {
              byte[] samples = new byte[PIXELS];
              for (int i = 0; i < PIXELS; i++) {
                samples[i] = (byte) pixel(frame * PIXELS + i);
              }
              sink.accept(encoder.encode(frame, samples));
            }
          });
    }
    return file;
  }

  private Tensor read(String name) {
    return Tensor.read(jsc(), folder.resolve(name).toString());
  }

  private Output to(String name) {
    return Output.to(folder.resolve(name).toString());
  }

  private List<String> lines(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name));
  }

  private List<String> names(String name) throws IOException {
    try (Stream<Path> entries = Files.list(folder.resolve(name))) {
      return entries.map(entry -> entry.getFileName().toString()).toList();
    }
  }
}
