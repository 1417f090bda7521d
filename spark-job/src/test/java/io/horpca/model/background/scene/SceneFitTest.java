package io.horpca.model.background.scene;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.linalg.Hashing;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each test is a kind of scene that a per-pixel median gets wrong. */
class SceneFitTest {
  private static final int FRAMES = 48;
  private static final FrameSize SIZE = new FrameSize(48, 64, 1);

  /** A value at a frame, a row and a column. */
  private interface Field {
    double at(int t, double y, double x);
  }

  private static final Field WALL =
      (t, y, x) ->
          130 + 25 * Math.sin(0.9 * x + 2 * Math.sin(0.3 * y)) + 20 * Math.sin(0.8 * y + 0.1 * x);

  private static final Field WALKER = (t, y, x) -> box(y - 36, x - 1.3 * t, 5, 3);

  private record Score(double f1, double worstError, List<Separation> frames) {}

  @Test
  void anObjectThatStandsForMostOfTheTimeIsNotTheBackground() {
    Score score =
        separate(WALL, (t, y, x) -> box(y - 24, x - 16 - 4 * Math.max(0, t - 34), 12, 6), 1);

    assertThat(score.f1()).isGreaterThan(0.98);
    assertThat(score.worstError()).isLessThan(10);
  }

  @Test
  void anObjectThatSwaysInOnePlaceForMostOfTheTimeIsNotTheBackground() {
    Field swaying = (t, y, x) -> t < 40 ? box(y - 24, x - 30 - 3 * Math.sin(1.3 * t), 14, 7) : 0;
    Score score = separate(WALL, swaying, 1);

    assertThat(score.f1()).isGreaterThan(0.98);
    assertThat(score.worstError()).isLessThan(10);
  }

  @Test
  void aLargePatternThatSlidesIsNoShakeOfTheCamera() {
    Field board = (t, y, x) -> x < 40 ? 255 - WALL.at(t, x + t % 5, y) : WALL.at(t, y, x);

    // The pattern moves by 2 pixels either way.
    assertThat(separate(board, WALKER, 1).frames()).map(Separation::shake).allMatch(s -> s < 1);
  }

  @Test
  void aBagThatIsLeftEarlyStaysInTheForeground() {
    Score score =
        separate(
            WALL, (t, y, x) -> WALKER.at(t, y, x) + (t > 10 ? box(y - 12, x - 40, 4, 4) : 0), 1);

    assertThat(score.f1()).isGreaterThan(0.97);
  }

  @Test
  void anObjectOverAThirdOfThePictureIsNoChangeOfLight() {
    Field dusk = (t, y, x) -> WALL.at(t, y, x) * (1 - 0.005 * t);
    Score score =
        separate(dusk, (t, y, x) -> box(y - 24, x - 32 - 26 * Math.sin(t / 5.0), 22, 13), 1);

    assertThat(score.f1()).isGreaterThan(0.99);
    assertThat(score.worstError()).isLessThan(12);
  }

  @Test
  void aShakingCameraIsAlignedToAFractionOfAPixel() {
    Field down = (t, y, x) -> 4 * Hashing.uniform(1, t) - 2;
    Field right = (t, y, x) -> 4 * Hashing.uniform(2, t) - 2;
    Score score =
        separate((t, y, x) -> WALL.at(t, y + down.at(t, y, x), x + right.at(t, y, x)), WALKER, 1);

    assertThat(score.f1()).isGreaterThan(0.9);
    assertThat(score.frames()).allMatch(Separation::isAligned);
  }

  @Test
  void oneJoltOfASteadyCameraIsAlignedToo() {
    Score score = separate((t, y, x) -> WALL.at(t, y, x + (t == 20 ? 2 : 0)), WALKER, 1);

    assertThat(score.frames().get(20).shake()).isEqualTo(2);
    assertThat(score.f1()).isGreaterThan(0.97);
  }

  @Test
  void aBlinkingLampAndRipplesAreBackground() {
    Field scene =
        (t, y, x) ->
            WALL.at(t, y, x)
                + (t / 3 % 2) * 70 * box(y - 8, x - 50, 4, 4)
                + (y < 20 && x < 30 ? 30 * Math.sin(1.1 * t + 1.3 * y + x / 2) : 0);

    assertThat(separate(scene, WALKER, 1).f1()).isGreaterThan(0.97);
  }

  @Test
  void aSwitchedLightWithSharpShadowsGetsASceneOfItsOwn() {
    Field room = (t, y, x) -> WALL.at(t, y, x) * (t < 28 ? 1 : (x + y) % 24 < 12 ? 0.5 : 0.8);
    Score score = separate(room, WALKER, 1);

    assertThat(score.f1()).isGreaterThan(0.97);
    assertThat(score.worstError()).isLessThan(10);
  }

  /** Some pixels are seen two or three times, and then perhaps mostly behind the walker. */
  @Test
  void aFifthOfThePixelsLeavesNoDarkDot() {
    Score score = separate(WALL, (t, y, x) -> box(y - 36, x - 1.3 * t, 5, 6), 0.2);

    // The walker is at least 65 darker than the wall.
    assertThat(score.worstError()).isLessThan(60);
  }

  @Test
  void aSceneSurvivesItsArrayForm() {
    List<Pixels> frames = frames(WALL, WALKER, 1);
    Scene scene = SceneFit.of(frames, SIZE, 1).get(0);
    Scene copy = Scene.fromArray(scene.parameters(), scene.toArray());

    assertThat(copy.reference()).isDeepEqualTo(scene.reference());
    assertThat(copy.whitening()).isDeepEqualTo(scene.whitening());
    assertThat(copy.toArray()).containsExactly(scene.toArray());
  }

  private static double box(double y, double x, double halfHeight, double halfWidth) {
    return Math.abs(y) < halfHeight && Math.abs(x) < halfWidth ? 1 : 0;
  }

  private static List<Pixels> frames(Field background, Field objects, double observed) {
    return IntStream.range(0, FRAMES)
        .<Pixels>mapToObj(
            t -> {
              float[][][] picture = SIZE.planes();
              for (int i = 0; i < SIZE.pixels(); i++) {
                int y = i / SIZE.columns();
                int x = i % SIZE.columns();
                double value = objects.at(t, y, x) > 0 ? 20 : background.at(t, y, x);
                boolean seen = Hashing.uniform(1000 + t, i) < observed;
                picture[0][y][x] = seen ? (float) (value + 2 * Hashing.normal(t, i)) : Float.NaN;
              }
              return Scene.pixels(picture);
            })
        .toList();
  }

  private static Score separate(Field background, Field objects, double observed) {
    List<Pixels> frames = frames(background, objects, observed);
    List<Separator> scenes =
        SceneFit.of(frames, SIZE, observed).stream().map(Separator::new).toList();
    List<Separation> results =
        frames.stream().map(frame -> Separator.separate(scenes, frame)).toList();
    double hits = 0;
    double positives = 0;
    double worst = 0;
    float[] line = new float[SIZE.columns()];
    for (int t = 0; t < FRAMES; t++) {
      float[][] flags = SIZE.plane();
      results.get(t).foreground().paint(flags, 0, 1);
      for (int y = 0; y < SIZE.rows(); y++) {
        results.get(t).background().read(0, y, line);
        for (int x = 0; x < line.length; x++) {
          double truth = Math.min(1, objects.at(t, y, x));
          hits += truth * flags[y][x];
          positives += truth + flags[y][x];
          worst = Math.max(worst, Math.abs(line[x] - background.at(t, y, x)));
        }
      }
    }
    return new Score(2 * hits / positives, worst, results);
  }
}
