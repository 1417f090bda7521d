package io.horpca.model.background.mask;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Links the blobs of consecutive frames into events, by greedy matching on the overlap of their
 * boxes with each track's predicted one. Objects that cross share a blob for a while, and keep
 * their own tracks through it. It sees one stream of frames, so windows and clips make no
 * difference.
 */
public final class Tracker {
  /** A track ends after so many frames without its object: half a second behind a post. */
  private static final int MAX_GAP = 12;

  /** A velocity needs this many sightings. With fewer, a blob is a flicker or a fragment. */
  private static final int MIN_SIGHTINGS = 4;

  /** A box is part of another if that covers this share of it. */
  private static final double MIN_COVER = 0.5;

  private record Match(Track track, int blob, double score) {}

  private final int certainArea;
  private final List<Track> tracks = new ArrayList<>();
  private final List<Event> events = new ArrayList<>();
  private long frame = -1;

  /** Takes the area from which an object is an event however briefly it is seen. */
  public Tracker(int certainArea) {
    this.certainArea = certainArea;
  }

  /** Takes the objects of the next frame. */
  public void add(List<Blob> blobs) {
    frame++;
    Map<Integer, Track> owners = match(blobs);
    Map<Track, Blob> seen = new LinkedHashMap<>();
    owners.forEach((blob, track) -> seen.put(track, blobs.get(blob)));
    List<Track> born = new ArrayList<>();
    for (int i = 0; i < blobs.size(); i++) {
      Blob blob = blobs.get(i);
      if (!owners.containsKey(i)) {
        seen.keySet().stream()
            .filter(track -> covers(track.predict(frame), blob))
            .findFirst()
            .ifPresentOrElse(
                whole -> seen.merge(whole, blob, Blob::union),
                () -> born.add(new Track(frame, blob)));
      }
    }
    Set<Track> sharing = new HashSet<>();
    tracks.removeIf(track -> !seen.containsKey(track) && isGone(track, seen, sharing));
    seen.forEach(
        (track, blob) -> {
          if (sharing.contains(track)) {
            track.occlude(frame, blob);
          } else {
            track.update(frame, blob);
          }
        });
    tracks.addAll(born);
  }

  /** Ends all tracks, and returns the events in the order of their first frames. */
  public List<Event> finish() {
    tracks.forEach(this::end);
    tracks.clear();
    return events.stream().sorted(Comparator.comparingLong(Event::firstFrame)).toList();
  }

  private Map<Integer, Track> match(List<Blob> blobs) {
    List<Match> matches = new ArrayList<>();
    for (Track track : tracks) {
      Blob gate = track.gate(frame);
      Blob predicted = track.predict(frame);
      for (int i = 0; i < blobs.size(); i++) {
        if (gate.overlap(blobs.get(i)) > 0) {
          double score =
              predicted.intersectionOverUnion(blobs.get(i))
                  + gate.intersectionOverUnion(blobs.get(i));
          matches.add(new Match(track, i, score));
        }
      }
    }
    matches.sort(Comparator.comparingDouble(Match::score).reversed());
    Map<Integer, Track> owners = new LinkedHashMap<>();
    Set<Track> matched = new HashSet<>();
    for (Match match : matches) {
      if (!owners.containsKey(match.blob()) && matched.add(match.track())) {
        owners.put(match.blob(), match.track());
      }
    }
    return owners;
  }

  /** Handles a track without a blob of its own: it is in another's, or missing, or over. */
  private boolean isGone(Track track, Map<Track, Blob> seen, Set<Track> sharing) {
    Blob predicted = track.predict(frame);
    for (Map.Entry<Track, Blob> other : seen.entrySet()) {
      if (track.event().lastFrame() == frame - 1 && covers(other.getValue(), predicted)) {
        Track owner = other.getKey();
        if (Math.min(track.sightings(), owner.sightings()) < MIN_SIGHTINGS
            || track.movesWith(owner)) {
          owner.absorb(track);
          return true;
        }
        track.occlude(frame, other.getValue());
        sharing.add(owner);
        return false;
      }
    }
    boolean over = frame - track.event().lastFrame() > Math.min(MAX_GAP, 2 * track.sightings());
    if (over) {
      end(track);
    }
    return over;
  }

  private static boolean covers(Blob outer, Blob inner) {
    return outer.overlap(inner) >= MIN_COVER * inner.boxArea();
  }

  private void end(Track track) {
    if ((track.sightings() >= MIN_SIGHTINGS && track.isRegular())
        || track.event().path().area() >= certainArea) {
      events.add(track.event());
    }
  }
}
