package io.horpca.model.background.mask;

/** An object that is being followed, with a constant-velocity model of its motion. */
final class Track {
  /** The weight of the newest step in the velocity, which averages the jitter of about 4 frames. */
  private static final double SMOOTHING = 0.25;

  /** Two objects whose velocities differ by less than this fraction move as one. Empirical. */
  private static final double SAME_VELOCITY = 0.3;

  /** The jitter of a box in pixels a frame, within which velocities are equal too. */
  private static final double JITTER = 0.3;

  /** An object that travels is seen in this share of its frames, and keeps its course as well. */
  private static final double MIN_REGULARITY = 0.75;

  /** One that stays in place is seen for a second, and is lost in at most one frame of 20. */
  private static final int MIN_STAY = 25;

  private static final double MIN_PRESENCE = 0.95;

  private final Blob origin;
  private Event event;
  private Blob box;
  private long boxFrame;
  private int sightings = 1;
  private int missed;
  private double pathLength;
  private double down;
  private double across;

  Track(long frame, Blob blob) {
    event = Event.of(frame, blob);
    origin = blob;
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
    missed += (int) Math.max(0, frame - event.lastFrame() - 1);
    pathLength += box.distanceTo(blob);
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

  /** Tells whether it travels or stays like an object. Leaves, glints and snow flicker and jump. */
  boolean isRegular() {
    double presence = (double) sightings / (sightings + missed);
    double travel = origin.distanceTo(box);
    return (sightings >= MIN_STAY && presence >= MIN_PRESENCE)
        || (presence >= MIN_REGULARITY
            && travel >= Math.max(MIN_REGULARITY * pathLength, Math.sqrt(event.path().area())));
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
