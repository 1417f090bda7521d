package io.horpca.tensor;

/** How often a task may run. */
public enum Attempts {
  ONE,
  SEVERAL;

  /** Local mode gives a task one attempt, unless the master names more: {@code local[2,4]}. */
  public static Attempts under(String master) {
    return master.matches("local(\\[[^,]*])?") ? ONE : SEVERAL;
  }

  /** Returns how many iterations' state is cached at once: a retry needs the one before. */
  int states() {
    return this == ONE ? 1 : 2;
  }
}
