package io.horpca.io.video;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.horpca.io.Input;
import io.horpca.io.TensorSource;
import io.horpca.io.video.ffmpeg.Demuxer;
import io.horpca.io.video.ffmpeg.Ffmpeg;
import io.horpca.io.video.ffmpeg.KeyFrame;
import io.horpca.io.video.ffmpeg.VideoIndex;
import io.horpca.io.video.ffmpeg.VideoSegment;
import io.horpca.io.video.frame.Playback;
import io.horpca.io.video.frame.Segment;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.testing.SharedData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VideoReaderTest extends VideoTestBase {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "open-gop.mp4", "open-gop.mkv", "open-gop.ts", "open-gop.flv", "open-gop.avi",
        "open-gop.h264", "intra-refresh.mkv", "mpeg2.mpg", "mpeg4.avi", "mjpeg.avi"
      })
  void framesComeInDisplayOrder(String name) throws IOException {
    TensorSource source = open(fixture(name));
    assertEquals(Shape.of(48, 24, 32, 3), source.shape());
    assertEquals(List.of(), source.warnings());
    assertRamps(
        source.shape(), source.read(Grid.of(source.shape(), 20, 13, 32, 2)).toArray(), 0, 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "open-gop.mp4",
        "open-gop.mkv",
        "open-gop.ts",
        "open-gop.avi",
        "ten-bits.mkv",
        "mpeg4.avi",
        "odd.webm",
        "trimmed.mp4"
      })
  void segmentsFromEveryKeyFrameEqualSequentialDecoding(String name) throws IOException {
    Path file = fixture(name);
    List<KeyFrame> keys = index(file).keys();
    assertTrue(keys.size() >= 4, keys.size() + " key frames");
    assertArrayEquals(decode(file, keys.subList(0, 1)), decode(file, keys));
  }

  @Test
  void keyFrameThatSeekingMissesIsFoundByCounting() throws IOException {
    Path file = fixture("open-gop.mp4");
    List<KeyFrame> keys = index(file).keys();
    KeyFrame misplaced = new KeyFrame(keys.get(2).packet(), 1, 1, 0);
    assertArrayEquals(decode(file, keys), decode(file, List.of(keys.get(0), misplaced)));
  }

  @Test
  void falseKeyFramesFallBackToSequentialDecoding() throws IOException {
    Path file = fixture("open-gop.mp4");
    double[] expected = values(open(file));
    // Without its table of key frames, an MP4 file claims that every frame is one.
    String bytes = Files.readString(file, ISO_8859_1);
    Files.writeString(file, bytes.replace("stss", "free"), ISO_8859_1);
    assertArrayEquals(expected, values(open(file)));
  }

  @Test
  void editListHidesTheTrimmedFrames() throws IOException {
    TensorSource source = open(fixture("trimmed.mp4"));
    assertEquals(Shape.of(35, 24, 32, 3), source.shape());
    assertRamps(source.shape(), values(source), 13, 1);
  }

  @Test
  void recordingThatStartsBetweenKeyFramesLosesOnlyItsHead() throws IOException {
    Path file = fixture("open-gop.ts");
    byte[] bytes = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOfRange(bytes, 188 * 12, bytes.length));
    TensorSource source = open(file);
    assertEquals(38, source.shape().size(0));
    assertRamps(source.shape(), values(source), 10, 1);
    assertTrue(source.warnings().get(0).contains("before its first key frame"));
  }

  @Test
  void oddSizesAreKept() throws IOException {
    TensorSource source = open(fixture("odd.webm"));
    assertEquals(Shape.of(48, 25, 33, 3), source.shape());
    assertRamps(source.shape(), values(source), 0, 1);
  }

  @Test
  void tenBitsKeepTheirScaleAndColourMatrix() throws IOException {
    TensorSource source = open(fixture("ten-bits.mkv"));
    double[] values = values(source);
    assertRamps(source.shape(), values, 0, 1023 / 255.0);
    assertTrue(Arrays.stream(values).distinct().count() > 256);
  }

  @Test
  void reservedColourMatrixCountsAsUnspecified() throws IOException {
    double[] untagged = values(open(fixture("open-gop.h264")));
    assertArrayEquals(
        Arrays.copyOf(untagged, 5 * 24 * 32 * 3), values(open(fixture("matrix-3.h264"))));
  }

  @ParameterizedTest
  @CsvSource({"8,ycgco", "10,bt2020c", "14,ictcp"})
  void colourMatrixThatCannotBeUndoneIsNamed(int code, String name) throws IOException {
    assertRefused(fixture("matrix-" + code + ".h264"), "colour matrix " + name, "BT.709");
  }

  @Test
  void greyIsExactAndHasNoChannelMode() throws IOException {
    TensorSource source = open(fixture("grey16.mkv"));
    assertEquals(Shape.of(48, 5, 7), source.shape());
    double[] expected = new double[48 * 35];
    Arrays.setAll(expected, i -> 1000 * (i / 35) + 16 * (i / 7 % 5) + i % 7);
    assertArrayEquals(expected, values(source));
  }

  @Test
  void rotationIsApplied() throws IOException {
    double[] stored = values(open(fixture("open-gop.mp4")));
    TensorSource source = open(fixture("turned-left.mp4"));
    Shape shape = source.shape();
    assertEquals(Shape.of(48, 32, 24, 3), shape);
    double[] expected = new double[stored.length];
    for (int i = 0; i < expected.length; i++) {
      long[] at = shape.coordinates(i);
      expected[i] = stored[(int) (((at[0] * 24 + at[2]) * 32 + 31 - at[1]) * 3 + at[3])];
    }
    assertArrayEquals(expected, values(source));
    assertEquals(new Playback(30000, 1001, 1, 2), index(fixture("turned-left.mp4")).playback());
  }

  @Test
  void pauseIsReportedAndNoFrameIsInvented() throws IOException {
    TensorSource source = open(fixture("paused.mp4"));
    assertEquals(48, source.shape().size(0));
    assertTrue(source.warnings().get(0).contains("up to 0.367 s apart"), source.warnings().get(0));
  }

  @Test
  void realUncompressedAviEqualsItsBytes() throws IOException {
    Path file = SharedData.path("demo.avi");
    TensorSource source = open(file);
    assertArrayEquals(new long[] {51, 48, 48}, Arrays.copyOf(source.shape().sizes(), 3));
    // Its first frame is BGR from byte 2056 on, with the bottom row first.
    int red = Files.readAllBytes(file)[2056 + 47 * 48 * 3 + 2] & 0xff;
    assertEquals(red, values(source)[0]);
  }

  @ParameterizedTest
  @ValueSource(strings = {"open-gop.mkv", "open-gop.mp4", "mpeg4.avi"})
  void formatIsDetectedFromContent(String name) throws IOException {
    assertEquals(48, open(Files.move(fixture(name), folder.resolve("x"))).shape().size(0));
  }

  @Test
  void y4mIsDetectedFromContent() throws IOException {
    String video = "YUV4MPEG2 W2 H1 F25:1 Cmono\nFRAME\nABFRAME\nCD";
    assertArrayEquals(
        new double[] {65, 66, 67, 68}, values(open(Files.writeString(folder.resolve("x"), video))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a,b", "fid,ftype", "RIFF,id,AVI size", "YUV4MPEG2,H264"})
  void headerOfTableIsNoSignature(String header) throws IOException {
    Path table = Files.writeString(folder.resolve("a.csv"), header + "\n1,2\n");
    assertFalse(new VideoReader().accepts(sniffer(table)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"open-gop.mp4", "paused.mp4", "open-gop.mkv", "odd.webm", "mjpeg.avi"})
  void truncatedFileIsRefused(String name) throws IOException {
    Path file = fixture(name);
    byte[] bytes = Files.readAllBytes(file);
    for (int tenths : new int[] {0, 3, 7}) {
      assertRefused(Files.write(file, Arrays.copyOf(bytes, bytes.length * tenths / 10)), name);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"open-gop.mp4", "ten-bits.mkv", "grey16.mkv", "mjpeg.avi"})
  void lostBytesAreRefused(String name) throws IOException {
    Path file = fixture(name);
    byte[] bytes = Files.readAllBytes(file);
    Arrays.fill(bytes, bytes.length * 2 / 3, bytes.length * 2 / 3 + 200, (byte) 0);
    assertRefused(Files.write(file, bytes), name, "damaged");
  }

  @Test
  void scrambledFilesAreReadOrRefusedAndNothingElse() throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 24; trial++) {
      Path file = fixture(List.of("open-gop.mp4", "odd.webm", "mpeg4.avi").get(trial % 3));
      byte[] bytes = Files.readAllBytes(file);
      random.ints(30, 16, bytes.length).forEach(at -> bytes[at] ^= (byte) 0x5a);
      try {
        open(Files.write(file, bytes));
      } catch (BadInputException e) {
        refused++;
      }
    }
    assertTrue(refused > 12, refused + " refused");
  }

  @Test
  void playlistIsNotFollowed() throws IOException {
    fixture("open-gop.mp4");
    Path playlist = folder.resolve("list.mp4");
    assertRefused(
        Files.writeString(playlist, "ffconcat version 1.0\nfile open-gop.mp4\n"), "playlist");
  }

  @Test
  void audioOnlyFileIsRefused() throws IOException {
    assertRefused(fixture("sound.mp4"), "no video stream");
  }

  @Test
  void absentLibrariesAreNamedWithTheRemedy() {
    String message =
        String.valueOf(
            Ffmpeg.unavailable("linux-arm64", new UnsatisfiedLinkError("no jniavutil: /a:/b"))
                .getMessage());
    assertTrue(message.contains("(no jniavutil)"), message);
    assertTrue(message.contains("-Dnative.platform=linux-arm64"), message);
  }

  private VideoIndex index(Path file) throws IOException {
    try (Demuxer demuxer = Demuxer.open(input(file).storage(), hadoop(file))) {
      return VideoIndex.of(demuxer);
    }
  }

  private double[] decode(Path file, List<KeyFrame> keys) {
    Input input = input(file);
    List<Segment> segments = VideoSegment.between(file.toString(), keys);
    FrameSequence sequence = FrameSequence.of(segments, SegmentScan.of(input, segments), 1);
    return sequence.read(input, Grid.whole(sequence.shape())).toArray();
  }

  /** A frame out of place is off by 4 in its mean red, which compression is far from. */
  private static void assertRamps(Shape shape, double[] values, int firstFrame, double scale) {
    double[] redErrors = new double[(int) shape.size(0)];
    double error = 0;
    for (int i = 0; i < values.length; i++) {
      long[] at = shape.coordinates(i);
      long[] rgb = {20 + 4 * (firstFrame + at[0]), 40 + 5 * at[2], 40 + 6 * at[1]};
      double residual = values[i] / scale - (double) rgb[(int) at[3]];
      redErrors[(int) at[0]] += at[3] == 0 ? 3 * residual / (double) shape.fibres(0) : 0;
      error += Math.abs(residual) / values.length;
    }
    assertArrayEquals(new double[redErrors.length], redErrors, 1.9);
    assertEquals(0, error, 1.5);
  }
}
