package io.horpca.tensor;

import java.io.Serializable;
import java.util.List;

/**
 * The modes of an array that has a time coordinate. Unlike on a {@link Timeline}, its steps may be
 * uneven.
 *
 * @param mapModes the two horizontal modes, in ascending order; none if the array is no map
 */
public record SpaceTime(int timeMode, List<Integer> mapModes) implements Serializable {
  /** Copies the list. */
  public SpaceTime {
    mapModes = List.copyOf(mapModes);
  }
}
