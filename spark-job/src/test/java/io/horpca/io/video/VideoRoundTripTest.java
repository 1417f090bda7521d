package io.horpca.io.video;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.horpca.io.TensorSource;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.registry.Writers;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.video.ffmpeg.Demuxer;
import io.horpca.io.video.ffmpeg.Encoder;
import io.horpca.io.video.ffmpeg.Ffmpeg;
import io.horpca.io.video.ffmpeg.Muxer;
import io.horpca.io.video.frame.Playback;
import io.horpca.spark.BlockTensor;
import io.horpca.synthetic.SyntheticClip;
import io.horpca.synthetic.SyntheticScene;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class VideoRoundTripTest extends VideoTestBase {
  @Test
  void videoComesBackAsVideoWithItsRateAndPixelShape() throws IOException {
    TensorSource source = open(fixture("turned-left.mp4"));
    assertEquals(List.of(), write(source, null, "out"));
    Path out = folder.resolve("out");
    assertEquals(List.of("low-rank.mp4", "repaired.mp4", "sparse.mp4"), names(out));
    assertEquals(0, meanError(values(source), values(open(out.resolve("low-rank.mp4")))), 2);
    try (Demuxer demuxer =
        Demuxer.open(new HadoopStorage(jsc()), hadoop(out.resolve("repaired.mp4")))) {
      assertEquals(new Playback(30000, 1001, 1, 2), demuxer.playback());
    }
    TensorSource sparse = open(out.resolve("sparse.mp4"));
    assertEquals(3, sparse.shape().order());
    assertEquals(50, Arrays.stream(values(sparse)).average().orElseThrow(), 1);
  }

  @Test
  void tinyOdd16BitVideoIsPaddedAndScaledWithNotes() throws IOException {
    List<String> notes = write(open(fixture("grey16.mkv")), null, "out");
    assertTrue(notes.get(0).contains("from 7x5 to 16x16"), notes.get(0));
    assertTrue(notes.get(1).contains("the input had 16"), notes.get(1));
    TensorSource back = open(folder.resolve("out/low-rank.mp4"));
    assertEquals(Shape.of(48, 16, 16), back.shape());
    assertEquals(47_000 / 257.0, values(back)[47 * 256], 2);
  }

  @Test
  void framesComeBackExactlyUnderTheirNames() throws IOException {
    for (String name : List.of("grey16.mkv", "ten-bits.mkv", "odd.webm")) {
      TensorSource video = open(fixture(name));
      write(video, "png", name + "-1");
      Path frames = folder.resolve(name + "-1/low-rank");
      Files.move(frames.resolve("47.png"), frames.resolve("last 100%.png"));
      write(open(frames), null, name + "-2");
      Path again = folder.resolve(name + "-2/low-rank");
      assertEquals(names(frames), names(again));
      assertArrayEquals(values(video), values(open(again)));
    }
  }

  @Test
  void separatelyEncodedSegmentsPlayAsOneVideo() throws IOException {
    Shape shape = Shape.of(9, 32, 48, 3);
    List<Encoder.Packet> packets = new ArrayList<>();
    int cells = (int) shape.fibres(0);
    Ffmpeg.load();
    for (int[] range : new int[][] {{0, 4}, {4, 5}, {5, 9}}) {
      try (Encoder encoder = Encoder.open(shape, Playback.DEFAULT, Encoder.Codec.H264)) {
        for (int frame = range[0]; frame < range[1]; frame++) {
          byte[] samples = new byte[cells];
          Arrays.fill(samples, (byte) (25 * frame));
          packets.add(encoder.encode(frame, samples));
        }
      }
    }
    Path file = folder.resolve("joined.mp4");
    Muxer.write(
        file.toFile(),
        shape,
        Playback.DEFAULT,
        Encoder.Codec.H264,
        sink -> {
          for (Encoder.Packet packet : packets) {
            sink.accept(packet);
          }
        });
    assertArrayEquals(
        IntStream.range(0, 9 * 32 * 48).mapToDouble(i -> 25 * (i / (32 * 48))).toArray(),
        values(open(file)),
        2);
  }

  @Test
  void syntheticClipMatchesItsSceneAndIsReproducible() throws IOException {
    Shape shape = Shape.of(12, 64, 108, 3);
    Path file = folder.resolve("clip.mp4");
    SyntheticClip.write(jsc(), new HadoopStorage(jsc()), hadoop(file), shape, 3);
    byte[] first = Files.readAllBytes(file);
    SyntheticClip.write(jsc(), new HadoopStorage(jsc()), hadoop(file), shape, 3);
    assertArrayEquals(first, Files.readAllBytes(file));
    assertEquals(List.of("clip.mp4"), names(folder));
    double[] drawn = DenseBuffer.of(new SyntheticScene(shape, 3).render(Box.of(shape))).doubles();
    assertTrue(meanError(drawn, values(open(file))) < 6);
  }

  /**
   * Writes a result on ragged blocks whose low-rank part is the input and whose sparse part is -50.
   */
  private List<String> write(TensorSource source, @Nullable String format, String name)
      throws IOException {
    Shape shape = source.shape();
    Grid grid = Grid.of(shape, Arrays.copyOf(new long[] {30, 100, 17, 2}, shape.order()));
    BlockTensor input = source.read(grid);
    BlockTensor sparse =
        BlockTensor.generate(
            jsc(),
            grid,
            Precision.SINGLE,
            box -> DenseBuffer.filled(Precision.SINGLE, box.cells(), -50));
    return Writers.of(source, format)
        .write(
            new OutputTensors(input, input, sparse, List.of()),
            format == null && source.format().equals("video")
                ? List.of(TensorKey.LOW_RANK, TensorKey.SPARSE, TensorKey.REPAIRED)
                : List.of(TensorKey.LOW_RANK),
            hadoop(Files.createDirectory(folder.resolve(name))));
  }

  private static List<String> names(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  private static double meanError(double[] expected, double[] actual) {
    assertEquals(expected.length, actual.length);
    return IntStream.range(0, actual.length)
        .mapToDouble(i -> Math.abs(expected[i] - actual[i]))
        .average()
        .orElseThrow();
  }
}
