package io.horpca.model.background.mask;

/** An object that is being followed, with a constant-velocity model of its motion. */
final class Track {
  /** The weight of the newest step in the velocity, which averages the jitter of about 4 frames. */
  private static final double SMOOTHING = 0.25;

  /** Two objects whose velocities differ by less than this fraction move as one. Empirical. */
  private static final double SAME_VELOCITY = 0.3;

  /** The jitter of a box in pixels a frame, within which velocities are equal too. */
  private static final double JITTER = 0.3;

  private Event event;
  private Blob box;
  private long boxFrame;
  private int sightings = 1;
  private double down;
  private double across;

  Track(long frame, Blob blob) {
    event = Event.of(frame, blob);
    box = blob;
    boxFrame = frame;
  }

  Event event() {
    return event;
  }

  /** Returns the number of frames in which it was seen alone. */
  int sightings() {
    return sightings;
  }

  /** Returns its box in a later frame. */
  Blob predict(long frame) {
    double steps = (double) (frame - boxFrame);
    return box.moved((int) Math.round(down * steps), (int) Math.round(across * steps));
  }

  /** Returns where to look for it. Until its velocity is known, that is up to its size away. */
  Blob gate(long frame) {
    int side = Math.max(box.height(), box.width());
    return predict(frame).grown(sightings == 1 ? side : 1 + side / 8);
  }

  /** Records that it was seen alone. */
  void update(long frame, Blob blob) {
    double weight = Math.max(SMOOTHING, 1.0 / sightings++);
    double steps = 2.0 * (double) (frame - boxFrame);
    down += weight * ((blob.top() + blob.bottom() - box.top() - box.bottom()) / steps - down);
    across += weight * ((blob.left() + blob.right() - box.left() - box.right()) / steps - across);
    box = blob;
    boxFrame = frame;
    event = event.join(Event.of(frame, blob));
  }

  /** Records that it is somewhere in a blob with other objects. */
  void occlude(long frame, Blob shared) {
    Blob guess = predict(frame);
    int inwardDown = inward(guess.top(), guess.bottom(), shared.top(), shared.bottom());
    int inwardAcross = inward(guess.left(), guess.right(), shared.left(), shared.right());
    if (inwardDown != 0 || inwardAcross != 0) {
      box = guess.moved(inwardDown, inwardAcross);
      boxFrame = frame;
    }
    event = event.join(Event.of(frame, predict(frame).within(shared)));
  }

  /** Returns the least move that nests one of two intervals in the other. */
  private static int inward(int start, int end, int outerStart, int outerEnd) {
    int toStart = outerStart - start;
    int toEnd = outerEnd - end;
    return Math.max(Math.min(toStart, toEnd), Math.min(Math.max(toStart, toEnd), 0));
  }

  boolean movesWith(Track other) {
    double speed = Math.max(Math.hypot(down, across), Math.hypot(other.down, other.across));
    return Math.hypot(down - other.down, across - other.across) < JITTER + SAME_VELOCITY * speed;
  }

  /** Takes over the history of a track that was a part of the same object. */
  void absorb(Track part) {
    event = event.join(part.event);
  }
}
