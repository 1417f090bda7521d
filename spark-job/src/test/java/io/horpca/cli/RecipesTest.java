package io.horpca.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.Tensor;
import io.horpca.io.array.npy.Npy;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.tensor.Shape;
import io.horpca.testing.SharedData;
import io.horpca.testing.SparkTest;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of the manual's recipes, as they are written, on small generated stand-ins. */
class RecipesTest extends SparkTest {
  @TempDir Path temp;

  private final Random random = new Random(1);

  @Test
  void mri() throws IOException {
    Shape shape = Shape.of(20, 22, 16);
    ToDoubleFunction<long[]> head =
        c ->
            bump(c[0], 10, 6) * bump(c[1], 11, 7) * bump(c[2], 8, 5)
                - 0.5 * bump(c[0], 8, 2) * bump(c[1], 12, 3) * bump(c[2], 7, 2);
    ByteBuffer file = ByteBuffer.allocate(352 + 4 * (int) shape.cells());
    file.putInt(0, 348)
        .putLong(40, 0x0003_0014_0016_0010L)
        .putShort(70, (short) 16)
        .put(344, "n+1".getBytes(ISO_8859_1));
    file.position(352);
    for (long i = 0; i < shape.cells(); i++) {
      double error = random.nextDouble() < 0.1 ? random.nextDouble(-0.5, 0.5) : 0;
      file.putFloat(
          (float) (head.applyAsDouble(new long[] {i % 20, i / 20 % 22, i / 440}) + error));
    }
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(temp.resolve("scan.nii.gz")))) {
      out.write(file.array());
    }
    run("scan.nii.gz");
    assertThat(error("repaired.nii", shape, head, c -> true)).isLessThan(0.01);
  }

  @Test
  void fluorescence() throws IOException {
    Shape shape = Shape.of(14, 36, 14);
    double[] amounts = random.doubles(4 * 14).toArray();
    ToDoubleFunction<long[]> spectra =
        c ->
            IntStream.range(0, 4)
                .mapToDouble(
                    k ->
                        amounts[4 * (int) c[0] + k]
                            * bump(c[1], 8 + 7 * k, 4)
                            * bump(c[2], 2 + 3 * k, 3))
                .sum();
    // Sample 5 is outlying, and Rayleigh scatter lies along a diagonal.
    save(
        "eem.npy",
        shape,
        c ->
            c[0] == 5
                ? 0.4 * random.nextGaussian()
                : spectra.applyAsDouble(c)
                    + (c[1] == 2 * c[2] ? 2 : 0)
                    + 0.005 * random.nextGaussian());
    run("eem.npy");
    double[] sparse = Tensor.read(jsc(), temp + "/out/sparse.npy").toArray();
    double[] removed = new double[14];
    IntStream.range(0, sparse.length).forEach(i -> removed[i / (36 * 14)] += Math.abs(sparse[i]));
    assertThat(IntStream.range(0, 14).filter(sample -> removed[sample] > removed[5] / 2))
        .containsExactly(5);
    assertThat(error("low-rank.npy", shape, spectra, c -> c[0] != 5)).isLessThan(0.05);
    assertThat(temp.resolve("out/factors/cp-mode-1.npy")).isNotEmptyFile();
  }

  @Test
  void faces() throws IOException {
    Shape shape = Shape.of(2, 20, 16, 14);
    double[] albedo = random.doubles(2 * 16 * 14, 0.5, 1).toArray();
    // A matt surface under distant lights, which cast a small shadow that moves with them.
    ToDoubleFunction<long[]> face =
        c ->
            albedo[(int) ((c[0] * 16 + c[2]) * 14 + c[3])]
                * (150
                    + 5
                        * (Math.cos((double) c[1]) * (double) (c[2] - 8)
                            + Math.sin((double) c[1]) * (double) (c[3] - 7)));
    Predicate<long[]> isShadow =
        c ->
            Math.hypot(
                    (double) c[2] - 8 + 5 * Math.cos((double) c[1]),
                    (double) c[3] - 7 + 5 * Math.sin((double) c[1]))
                < 2;
    Path folder = Files.createDirectory(temp.resolve("faces"));
    for (int person = 0; person < 2; person++) {
      ImageWriter writer = ImageIO.getImageWritersByFormatName("tiff").next();
      try (ImageOutputStream out =
          ImageIO.createImageOutputStream(folder.resolve("person-" + person + ".tif").toFile())) {
        writer.setOutput(out);
        writer.prepareWriteSequence(null);
        for (int light = 0; light < 20; light++) {
          BufferedImage image = new BufferedImage(14, 16, BufferedImage.TYPE_BYTE_GRAY);
          for (int i = 0; i < 16 * 14; i++) {
            long[] cell = {person, light, i / 14, i % 14};
            image
                .getRaster()
                .setSample(
                    i % 14,
                    i / 14,
                    0,
                    isShadow.test(cell) ? 10 : (int) Math.round(face.applyAsDouble(cell)));
          }
          writer.writeToSequence(new IIOImage(image, null, null), null);
        }
        writer.endWriteSequence();
      }
    }
    run("faces");
    assertThat(error("low-rank.zarr", shape, face, isShadow)).isLessThan(0.05);
  }

  @Test
  void aBackgroundFromAFifthOfThePixels() throws IOException {
    Shape shape = Shape.of(27, 20, 24);
    ToDoubleFunction<long[]> table =
        c -> 100 + 60 * bump(c[1], 10, 6) * bump(c[2], 12, 8) + (c[1] < 3 ? 50 : 0);
    save(
        "frames.npy",
        shape,
        c ->
            Math.abs(c[1] - c[0] * 7 % 20) < 2 && Math.abs(c[2] - c[0] * 5 % 24) < 2
                ? 10
                : table.applyAsDouble(c));
    save("keep.npy", shape, c -> random.nextDouble() < 0.2 ? 1 : 0);
    run("frames.npy");
    assertThat(error("low-rank.npy", shape, table, c -> true)).isLessThan(0.02);
  }

  private static double bump(long position, int centre, int width) {
    return Math.exp(-Math.pow((double) (position - centre) / width, 2));
  }

  private void save(String name, Shape shape, ToDoubleFunction<long[]> value) throws IOException {
    double[] cells =
        LongStream.range(0, shape.cells())
            .mapToObj(shape::coordinates)
            .mapToDouble(value)
            .toArray();
    Npy.write(
        new HadoopStorage(jsc()),
        new org.apache.hadoop.fs.Path(temp + "/" + name),
        shape.sizes(),
        cells);
  }

  /** Runs the recipe for an input. */
  private void run(String input) throws IOException {
    String manual = Files.readString(SharedData.checkout().resolve("docs/paper.md"));
    Matcher command =
        Pattern.compile("submit.sh (recover --input " + Pattern.quote(input) + " .*)")
            .matcher(manual);
    assertThat(command.find()).isTrue();
    String line =
        command
            .group(1)
            .replaceAll("(--input|--output|--mask) ", "$1 " + Matcher.quoteReplacement(temp + "/"));
    StringWriter err = new StringWriter();
    Session session =
        new Session(
            new PrintWriter(new StringWriter()), new PrintWriter(err), ProgressDisplay.Style.LINES);
    assertThat(Main.run(session, line.split(" "))).as(err.toString()).isZero();
  }

  /** Returns the relative error of a result at some cells. */
  private double error(
      String file, Shape shape, ToDoubleFunction<long[]> truth, Predicate<long[]> where) {
    double[] cells = Tensor.read(jsc(), temp + "/out/" + file).toArray();
    double wrong = 0;
    double all = 0;
    for (int i = 0; i < cells.length; i++) {
      long[] cell = shape.coordinates(i);
      if (where.test(cell)) {
        wrong += Math.pow(cells[i] - truth.applyAsDouble(cell), 2);
        all += Math.pow(truth.applyAsDouble(cell), 2);
      }
    }
    return Math.sqrt(wrong / all);
  }
}
