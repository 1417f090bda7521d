package io.horpca.model.background.mask;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class TrackerTest {
  private static final int ROWS = 60;
  private static final int COLUMNS = 200;

  @Test
  void aPassHasItsFramesItsPathAndItsLargestArea() {
    List<Event> events =
        track(60, t -> t < 10 || t > 39 ? List.of() : List.of(box(20, 3 * t, t == 25 ? 12 : 10)));

    assertThat(events)
        .containsExactly(
            new Event(10, 39, new Blob(20, 30, 32, 127, 144), 25, new Blob(20, 75, 32, 87, 144)));
  }

  @Test
  void objectsThatCrossKeepTheirOwnEvents() {
    List<Event> events =
        track(
            60,
            t ->
                t < 50
                    ? List.of(box(20, 3 * t, 14), box(26, 150 - 2 * t, 12))
                    : List.of(box(20, 3 * t, 14)));

    assertThat(events)
        .extracting(event -> List.of(event.lastFrame(), event.path().left(), event.path().right()))
        .containsExactlyInAnyOrder(List.of(59L, 0, 191), List.of(49L, 52, 162));
  }

  @Test
  void anObjectThatIsHiddenOrBrokenForAMomentIsOneEvent() {
    List<Event> events =
        track(
            60,
            t -> {
              Blob whole = box(20, 2 * t, 20);
              Blob head = new Blob(20, 2 * t, 26, 2 * t + 20, 0);
              Blob legs = new Blob(29, 2 * t, 40, 2 * t + 20, 0);
              return t >= 20 && t < 26
                  ? List.of()
                  : t >= 40 && t < 48 ? List.of(head, legs) : List.of(whole);
            });

    assertThat(events).extracting(Event::lastFrame).containsExactly(59L);
  }

  @Test
  void aSmallFlickerIsNoEventAndALargeOneIs() {
    List<Event> events =
        track(
            40,
            t ->
                t == 5 || t == 6
                    ? List.of(box(5, 5, 4))
                    : t == 30 ? List.of(box(5, 90, 40)) : List.of());

    assertThat(events).extracting(Event::firstFrame).containsExactly(30L);
  }

  @Test
  void aLeafThatFlickersInPlaceIsNoEventAndASmallBagIs() {
    List<Event> events =
        track(
            40,
            t ->
                t % 3 == 0 ? List.of(box(5, 50, 4)) : List.of(box(5, 5 + t % 2, 4), box(5, 50, 4)));

    assertThat(events).extracting(event -> event.path().left()).containsExactly(50);
  }

  @Test
  void componentsJoinAcrossCornersAndGapsDoNot() {
    Mask mask = new Mask();
    mask.add(0, 0, 2);
    mask.add(0, 5, 6);
    mask.add(1, 2, 5);
    mask.add(3, 0, 1);

    assertThat(Components.eightConnected(mask).blobs())
        .containsExactly(new Blob(0, 0, 2, 6, 6), new Blob(3, 0, 4, 1, 1));
    assertThat(Components.fourConnected(mask).blobs()).hasSize(4);
  }

  private static Blob box(int top, int left, int side) {
    return new Blob(top, left, top + side, left + side, side * side);
  }

  /** Draws the boxes, so that those which touch become one blob. */
  private static List<Event> track(int frames, IntFunction<List<Blob>> objects) {
    Tracker tracker = new Tracker(1000);
    for (int t = 0; t < frames; t++) {
      float[][] picture = new float[ROWS][COLUMNS];
      for (Blob box : objects.apply(t)) {
        for (int y = box.top(); y < box.bottom(); y++) {
          Arrays.fill(picture[y], box.left(), box.right(), 1);
        }
      }
      Mask mask = new Mask();
      for (int y = 0; y < ROWS; y++) {
        mask.addPositive(y, picture[y]);
      }
      tracker.add(Components.eightConnected(mask).blobs());
    }
    return tracker.finish();
  }
}
