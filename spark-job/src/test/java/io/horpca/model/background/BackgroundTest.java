package io.horpca.model.background;

import static io.horpca.testing.Tensors.error;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.horpca.linalg.Hashing;
import io.horpca.model.Diagnostics;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackgroundTest extends SparkTest {
  private static final Scene.Field DUSK = (t, y, x) -> 1 + 0.25 * Math.sin(6 * t);

  private enum Light {
    DUSK(BackgroundTest.DUSK),
    FLICKER((t, y, x) -> 1 + 0.15 * Hashing.normal(7, (long) (1000 * t))),
    LAMP((t, y, x) -> 1 - 0.3 * t + (t > 0.7 ? 0.7 * Math.exp(-8 * (y * y + x * x)) : 0)),
    SWITCH((t, y, x) -> t > 0.65 ? 0.3 + 0.5 * x : 1),
    RAMPS((t, y, x) -> 1 + 0.6 * Math.sin(9 * t) * (x - 0.5) + 0.3 * Math.cos(5 * t) * y);

    @SuppressWarnings("ImmutableEnumChecker") // The fields are pure functions.
    final Scene.Field field;

    Light(Scene.Field field) {
      this.field = field;
    }
  }

  private record Result(
      double[] lowRank, double[] sparse, Diagnostics diagnostics, ConvergenceTrace trace) {}

  @ParameterizedTest
  @CsvSource({
    "DUSK,1,1",
    "FLICKER,1,1",
    "LAMP,1,1",
    "SWITCH,1,1",
    "RAMPS,1,1",
    "DUSK,1,0.2",
    "RAMPS,1,0.2",
    "LAMP,3,1"
  })
  void recoversTheIlluminationAndBeatsTheMedian(Light light, int channels, double observed) {
    Scene scene =
        Scene.of(observed < 1 ? 150 : 50, channels, light.field, Scene.PASSING, 2, 1)
            .observed(observed, 5);
    Result result = solve(scene);
    assertEquals(
        0,
        error(result.lowRank(), scene.background()),
        error(Scene.median(scene.shape(), scene.data()), scene.background()) / 5);
    // At a fifth of the pixels an object shows five, and in some frames too few to be one.
    assertEquals(1, scene.f1Score(result.sparse()), observed < 1 ? 0.05 : 0.02);
    assertEquals(List.of(), result.diagnostics().warnings());
    assertTrue(result.trace().converged());
  }

  @ParameterizedTest
  @CsvSource({"0,1e-3", "2,0.005", "10,0.025"})
  void objectThatWaitsStaysInTheForeground(double noise, double limit) {
    Scene scene = Scene.of(60, 1, DUSK, Scene.WAITING, noise, 2);
    Result result = solve(scene);
    assertEquals(0, error(result.lowRank(), scene.background()), limit);
    assertEquals(1, scene.f1Score(result.sparse()), 0.02);
  }

  @Test
  void largeSlowObjectIsNotTakenForLight() {
    Scene.Field lorry =
        (t, y, x) -> Math.abs(y - 0.5) < 0.3 ? 0.16 - Math.abs(x + 0.2 - 1.4 * t) : 0;
    Scene scene = Scene.of(60, 1, DUSK, lorry, 2, 9);
    Result result = solve(scene);
    assertEquals(0, error(result.lowRank(), scene.background()), 0.005);
  }

  @Test
  void temporallyCorrelatedNoiseHidesNoObject() {
    Scene scene = Scene.of(80, 1, DUSK, Scene.WAITING, 0, 10);
    int size = Scene.ROWS * Scene.COLUMNS;
    for (int i = 0; i < scene.data().length; i++) {
      int pixel = i % size;
      scene.data()[i] += 2 * Hashing.normal(pixel, (i / size + pixel) / 16);
    }
    Result result = solve(scene);
    assertEquals(1, scene.f1Score(result.sparse()), 0.02);
  }

  @Test
  void sparseIsTheResidualInAllObservedChannelsOfFlaggedPixels() {
    Scene scene = Scene.of(30, 3, DUSK, Scene.PASSING, 2, 3).observed(0.9, 4);
    Result result = solve(scene);
    for (int i = 0; i < scene.data().length; i++) {
      int pixel = i - i % 3;
      boolean flagged = Arrays.stream(result.sparse(), pixel, pixel + 3).anyMatch(v -> v != 0);
      double residual = scene.data()[i] - result.lowRank()[i];
      assertEquals(flagged && Double.isFinite(residual) ? residual : 0, result.sparse()[i]);
    }
    assertEquals(1, scene.f1Score(result.sparse()), 0.05);
  }

  @ParameterizedTest
  @CsvSource({"30,11,13,3", "30,2,32,3", "13,24,20,2"})
  void blocksChangeNothingAndNothingStaysCached(
      long frames, long rows, long columns, long channels) {
    Scene scene = Scene.of(30, 3, Light.SWITCH.field, Scene.PASSING, 12, 4).observed(0.7, 1);
    Set<Integer> cached = Set.copyOf(jsc().getPersistentRDDs().keySet());
    Result whole = solve(scene);
    Result partitioned =
        solve(
            Grid.of(scene.shape(), frames, rows, columns, channels),
            scene.data(),
            0,
            SolverConfig.DEFAULT);
    assertArrayEquals(whole.lowRank(), partitioned.lowRank());
    assertArrayEquals(whole.sparse(), partitioned.sparse());
    assertTrue(cached.containsAll(jsc().getPersistentRDDs().keySet()));
  }

  @Test
  void unitsAndTheOrderOfModesChangeNothing() {
    Scene scene = Scene.of(30, 3, DUSK, Scene.PASSING, 2, 5);
    Shape moved = Shape.of(3, Scene.ROWS, Scene.COLUMNS, 30);
    int[] source = new int[scene.data().length];
    for (int i = 0; i < source.length; i++) {
      long[] at = moved.coordinates(i);
      source[i] = (int) scene.shape().index(new long[] {at[3], at[1], at[2], at[0]});
    }
    Result plain = solve(scene);
    double[] data = Arrays.stream(source).mapToDouble(i -> 1e-9 * scene.data()[i]).toArray();
    Result other = solve(Grid.whole(moved), data, 3, SolverConfig.DEFAULT);
    double[] expected = Arrays.stream(source).mapToDouble(i -> 1e-9 * plain.lowRank()[i]).toArray();
    assertEquals(0, error(other.lowRank(), expected), 1e-3);
    assertEquals(
        0,
        IntStream.range(0, data.length)
            .filter(i -> (other.sparse()[i] != 0) != (plain.sparse()[source[i]] != 0))
            .count(),
        30);
  }

  @ParameterizedTest
  @CsvSource({"-150", "1e6"})
  void offsetCostsNoAccuracy(double offset) {
    Scene scene = Scene.of(50, 1, DUSK, Scene.PASSING, 2, 6);
    Arrays.setAll(scene.data(), i -> scene.data()[i] + offset);
    Result result = solve(scene);
    assertEquals(
        0,
        error(Arrays.stream(result.lowRank()).map(v -> v - offset).toArray(), scene.background()),
        0.01);
    assertEquals(1, scene.f1Score(result.sparse()), 0.02);
  }

  /** Thermal counts of 30000 +- 50 with noise of 3, and objects that are 60 warmer. */
  @ParameterizedTest
  @CsvSource({"0.005,-1", "0.3,-1", "0,40"})
  void blackPixelsFarBelowTheSceneHideNoObject(double deadFraction, int blackFrame) {
    Scene scene = Scene.of(100, 1, (t, y, x) -> 1, Scene.PASSING, 0, 11);
    int size = Scene.ROWS * Scene.COLUMNS;
    double[] data = scene.data();
    for (int i = 0; i < data.length; i++) {
      double noise = 3 * Hashing.normal(12, i);
      data[i] = 29_850 + scene.background()[i] + (scene.objects()[i] ? 60 : 0) + noise;
      if (i / size == blackFrame) {
        data[i] = Math.abs(noise);
        scene.objects()[i] = true;
      } else if (Hashing.uniform(13, i % size) < deadFraction) {
        data[i] = 0;
      }
    }
    Result result = solve(scene);
    // Whether a dead pixel within an object belongs to it is not judged.
    IntStream.range(0, data.length)
        .filter(i -> data[i] == 0)
        .forEach(i -> scene.objects()[i] = result.sparse()[i] != 0);
    assertEquals(3, (double) result.diagnostics().settings().getOrDefault("noise", 0.0), 0.7);
    assertEquals(1, scene.f1Score(result.sparse()), 0.02);
    assertEquals(List.of(), result.diagnostics().warnings());
  }

  @Test
  void errorCodesDroppedFramesAndDeadPixelsAreRepaired() {
    Scene scene = Scene.of(50, 1, Light.RAMPS.field, Scene.PASSING, 1, 7);
    int size = Scene.ROWS * Scene.COLUMNS;
    Arrays.fill(scene.data(), 20 * size, 21 * size, Double.NaN);
    IntStream.range(0, 50).forEach(frame -> scene.data()[frame * size + 500] = Double.NaN);
    scene.data()[3 * size + 600] = 3.4e38;
    scene.data()[9 * size + 700] = -1e300;
    Result result = solve(scene);
    assertArrayEquals(scene.background(), result.lowRank(), 30);
    assertEquals(0, error(result.lowRank(), scene.background()), 0.01);
    assertEquals(3.4e38, result.sparse()[3 * size + 600]);
    assertEquals(-1e300, result.sparse()[9 * size + 700]);
  }

  @ParameterizedTest
  @CsvSource({"0", "1", "30000"})
  void spikeInConstantIsTheOnlyForeground(double constant) {
    double[] data = new double[10 * 6 * 7];
    Arrays.fill(data, constant);
    double[] sparse = new double[data.length];
    sparse[100] = 50;
    data[100] += sparse[100];
    Result result = solve(Grid.whole(Shape.of(10, 6, 7)), data, 0, SolverConfig.DEFAULT);
    assertArrayEquals(sparse, result.sparse(), 1e-6);
    assertEquals(constant, result.lowRank()[100], 1e-6);
  }

  @Test
  void matrixWithMoreFramesThanPixelsIsSeparated() {
    Shape shape = Shape.of(400, 30);
    double[] truth =
        IntStream.range(0, 12_000)
            .mapToDouble(i -> (100 + 3 * (i % 30)) * (2 + Math.sin(Math.floorDiv(i, 30) / 20.0)))
            .toArray();
    double[] data =
        IntStream.range(0, 12_000).mapToDouble(i -> i % 37 == 0 ? 900 : truth[i]).toArray();
    assertEquals(
        0, error(solve(Grid.whole(shape), data, 0, SolverConfig.DEFAULT).lowRank(), truth), 1e-3);
  }

  @Test
  void noiseIsNoForegroundAndGetsWarning() {
    double[] data = IntStream.range(0, 24_000).mapToDouble(i -> Hashing.normal(1, i)).toArray();
    Result result = solve(Grid.whole(Shape.of(40, 20, 30)), data, 0, SolverConfig.DEFAULT);
    assertEquals(0, Arrays.stream(result.sparse()).filter(v -> v != 0).count(), 24);
    assertTrue(result.diagnostics().warnings().get(0).contains("camera is fixed"));
  }

  @ParameterizedTest
  @CsvSource({"'9,8,7',3,`mode` is 3", "'1,8,7',0,one frame", "'9,8,7,6,5',0,`model` auto"})
  void tensorThatIsNoVideoIsRefused(String sizes, int mode, String words) {
    Shape shape = Shape.of(Arrays.stream(sizes.split(",")).mapToLong(Long::parseLong).toArray());
    String message =
        assertThrows(
                BadInputException.class,
                () ->
                    new Background(mode, null, null)
                        .workload(shape, Precision.SINGLE, Precision.SINGLE))
            .getMessage();
    assertTrue(message != null && message.contains(words), message);
  }

  private Result solve(Scene scene) {
    return solve(Grid.whole(scene.shape()), scene.data(), 0, SolverConfig.DEFAULT);
  }

  private Result solve(Grid grid, double[] values, int time, SolverConfig config) {
    BlockTensor data = BlockTensor.of(jsc(), grid, DenseBuffer.of(values));
    try (Solution solution =
        new Background(time, null, null).solve(new Problem(data, TensorStats.of(data), config))) {
      assertEquals(grid, solution.sparse().grid());
      return new Result(
          solution.lowRank().toArray(),
          solution.sparse().toArray(),
          solution.diagnostics(),
          solution.trace());
    }
  }
}
