package io.horpca.report.video;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.io.Clip;
import io.horpca.model.background.mask.Blob;
import io.horpca.model.background.mask.Event;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.report.page.TimeChart.Tick;
import io.horpca.report.video.CamerasReport.CameraRow;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;

class RecordingReportTest {
  private static Event event(long first, long last, int area) {
    Blob box = new Blob(0, 0, 1, area, area);
    return new Event(first, last, box, (first + last) / 2, box);
  }

  @Test
  void oneBusyMomentDoesNotTakeAllThePictures() {
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      events.add(event(100 + i, 200 + i, 900 - i));
    }
    events.add(event(0, 10, 20));
    events.add(event(500, 510, 30));
    assertThat(RecordingReport.mainEvents(events))
        .extracting(Event::firstFrame)
        .containsExactly(0L, 100L, 101L, 102L, 103L, 500L);
  }

  @Test
  void timeCodesRunOnFromClipToClip() {
    TimeCodes time =
        new TimeCodes(
            List.of(new Clip("a.mp4", 0, 0, 0.04), new Clip("b.mp4", 1500, 60, 0.1)), 2100);
    assertThat(time.label(1574)).isEqualTo("1:07.4");
    assertThat(time.inClip(1574)).isEqualTo("b.mp4 at 0:07.4");
    assertThat(time.duration(1450, 1510)).isEqualTo("3 s");
    assertThat(time.axis(2100).ticks())
        .containsExactly(
            new Tick(0, "0:00"),
            new Tick(750, "0:30"),
            new Tick(1500, "1:00"),
            new Tick(1800, "1:30"));
    assertThat(new TimeCodes(List.of(), 2100).label(1574)).isEqualTo("frame 1,574");
  }

  @Test
  void aCamerasNameStaysTextInItsLink() {
    String name = "a+b \"<i>#";
    CameraRow camera = new CameraRow(name, "cameras/" + name + "/report.html", 9, 1, 900, 9);
    assertThat(new CamerasReport("site", List.of(camera), Map.of(), List.of()).render())
        .contains("\"./cameras/a%2Bb%20%22%3Ci%3E%23/report.html\">a+b &quot;&lt;i&gt;#</a>");
  }

  @Test
  void aPictureKeepsItsShapeAndColours() throws IOException {
    String jpeg =
        Jpeg.of(
            (channel, row, into) -> Arrays.fill(into, channel == 0 && row < 540 ? 1023 : 0),
            new FrameSize(1080, 1920, 3),
            1023);
    BufferedImage image = ImageIO.read(new ByteArrayInputStream(Base64.getDecoder().decode(jpeg)));
    assertThat(List.of(image.getWidth(), image.getHeight())).containsExactly(480, 270);
    assertThat(image.getRaster().getPixel(9, 9, new double[3]))
        .containsExactly(new double[] {255, 0, 0}, within(4.0));
    assertThat(image.getRaster().getPixel(9, 260, new double[3]))
        .containsExactly(new double[3], within(4.0));
  }
}
