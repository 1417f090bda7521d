package io.horpca.solver;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Takes a listener's place inside a task. If the task runs in the driver's JVM, the listener hears
 * of each iteration as it ends; if not, of all when the task has ended.
 */
final class ProgressRelay implements Progress, Serializable, AutoCloseable {
  private static final long serialVersionUID = 1L;
  private static final Map<UUID, Progress> LISTENERS = new ConcurrentHashMap<>();

  private final UUID id = UUID.randomUUID();

  ProgressRelay(Progress listener) {
    LISTENERS.put(id, listener);
  }

  @Override
  public void iterated(String stage, Iteration iteration, double done) {
    LISTENERS.getOrDefault(id, SILENT).iterated(stage, iteration, done);
  }

  /** Tells of iterations that ran in another JVM. */
  void replay(String stage, List<Iteration> history) {
    history.forEach(row -> iterated(stage, row, (double) row.number() / history.size()));
  }

  @Override
  public void close() {
    LISTENERS.remove(id);
  }
}
