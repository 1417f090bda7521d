package io.horpca.io.result;

import io.horpca.tensor.Block;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whether a result has a value for a cell that has no reading. */
public enum Coverage {
  /** The cell is filled. */
  COVERED,
  /** The cell lies in a gap that is too long to fill, and is left empty. */
  LONG_GAP,
  /** The cell's series did not exist at that time, so it has no value and no row. */
  NEVER_EXISTED,
  /** The cell only completes the first or last period, and has no row. */
  PADDING;

  private static final List<Coverage> BY_CODE = List.of(values());

  /** Returns the number that stands for this in the tensor {@link TensorKey#COVERAGE}. */
  public int code() {
    return BY_CODE.indexOf(this);
  }

  /** Returns what a block of that tensor says of a cell. Without a block, all cells are covered. */
  public static Coverage at(@Nullable Block codes, int offset) {
    return codes == null ? COVERED : BY_CODE.get((int) codes.cells().get(offset));
  }

  /** Tells whether a reading was due at the cell. */
  public boolean exists() {
    return this == COVERED || this == LONG_GAP;
  }

  /** Tells whether a tensor holds a fill at the cell. */
  public boolean isFilled() {
    return this == COVERED || this == PADDING;
  }
}
