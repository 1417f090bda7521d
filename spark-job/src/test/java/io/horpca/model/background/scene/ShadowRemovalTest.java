package io.horpca.model.background.scene;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.linalg.Hashing;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShadowRemovalTest {
  private static final FrameSize SIZE = new FrameSize(48, 64, 3);

  @Test
  void aShadowBesideAnObjectIsRemovedAndTheSameShadeWithinItStays() {
    List<Pixels> empty = IntStream.range(0, 24).mapToObj(t -> frame(t, 0)).toList();
    List<Separator> scenes = SceneFit.of(empty, SIZE, 1).stream().map(Separator::new).toList();
    float[][] flags = SIZE.plane();

    Separator.separate(scenes, frame(24, 1)).foreground().paint(flags, 0, 1);

    assertThat(flags[20][12]).as("the object").isEqualTo(1);
    assertThat(flags[20][20]).as("its grey middle").isEqualTo(1);
    assertThat(flags[20][38]).as("its shadow").isEqualTo(0);
  }

  /** A red frame around a middle that is as dark as the shadow on its right, at an opacity. */
  private static Pixels frame(int t, double opacity) {
    return (channel, y, into) -> {
      for (int x = 0; x < into.length; x++) {
        double ground = 150 - 15 * channel + 20 * Math.sin(0.9 * x) * Math.sin(0.7 * y);
        boolean shade =
            (y >= 14 && y < 26 && x >= 15 && x < 25) || (y >= 12 && y < 28 && x >= 30 && x < 46);
        boolean red = y >= 8 && y < 32 && x >= 10 && x < 30;
        double covered = shade ? 0.65 * ground : red ? 220 - 100 * channel : ground;
        double noise = Hashing.normal(3L * t + channel, 64L * y + x);
        into[x] = (float) (ground + opacity * (covered - ground) + noise);
      }
    };
  }
}
