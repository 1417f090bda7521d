package io.horpca;

/** Hears of a run as it goes, on the driver. It should return quickly. */
@FunctionalInterface
public interface ProgressListener {
  /**
   * Takes a finished iteration. A tensor of one block is solved inside one task, so its iterations
   * may arrive together.
   *
   * @param stage what is at work, in words for people
   * @param done an estimate of how much of this stage is behind, from 0 to 1
   */
  void iterated(String stage, Summary.Step step, double done);

  /** Takes the start of a phase, such as reading or writing, in words for people. */
  default void began(String phase) {}
}
