package io.horpca.runner.speed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The speed of {@code background}, beside OpenCV's MOG2 if {@code python3} can import it. */
final class VideoCases {
  private static final String MODEL = "--model background";
  private static final String EVENTS = MODEL + " --outputs events";
  private static final String SMALL_HEAP = "--driver-memory 1g";
  private static final int CLIPS = 10;

  private VideoCases() {}

  static void run(BenchmarkRunner runner) throws IOException, InterruptedException {
    Path made = runner.generated("video", "--kind clip --shape 300,360,640");
    Path clip = made.resolve("clip.mp4");
    Path camera = Files.createDirectories(made.resolve("camera"));
    for (int part = 0; part < CLIPS; part++) {
      Files.copy(clip, camera.resolve("part-" + part + ".mp4"));
    }
    RunMetrics one =
        runner.repeated("300 frames of 360x640 to events, heap of 1g", clip, SMALL_HEAP, EVENTS);
    RunMetrics ten =
        runner.repeated(
            "3,000 frames of 360x640 to events, heap of 1g", camera, SMALL_HEAP, EVENTS);
    runner.ratio("video: time at ten times the length", ten.seconds() / one.seconds());
    runner.ratio(
        "video: peak memory at ten times the length",
        (double) ten.peakBytes() / (double) one.peakBytes());
    if (runner.canImport("cv2")) {
      RunMetrics mog2 = runner.mog2Peer("3,000 frames of 360x640, MOG2", camera);
      runner.ratio("video: events over MOG2", ten.seconds() / mog2.seconds());
    }
    runner.once("300 frames of 360x640, all default outputs", clip, SMALL_HEAP, MODEL);
    Path large =
        runner.generated("video-1080", "--kind clip --shape 300,1080,1920").resolve("clip.mp4");
    runner.once("300 frames of 1080p to events, heap of 2g", large, "--driver-memory 2g", EVENTS);
    runner.once(
        "300 frames of 1080p, all default outputs, heap of 2g", large, "--driver-memory 2g", MODEL);
  }
}
