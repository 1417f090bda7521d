package io.horpca.pipeline.group;

import io.horpca.io.table.group.GroupedTable;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.pipeline.options.ExecutionOptions;
import io.horpca.pipeline.options.RunListener;
import io.horpca.solver.svt.Route;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.Engine;
import io.horpca.spark.GridPlanner;
import io.horpca.spark.Parts;
import io.horpca.spark.PerBlock;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * Decides where each group is solved. Those that fit in a task are solved there, in one job. The
 * others take Spark jobs of their own, from several driver threads: the groups in progress together
 * hold no more readings than one block, and a larger group runs alone.
 */
final class GroupScheduler {
  /** Spark schedules all jobs in one thread, which more submitting threads would only wait for. */
  private static final int MAX_THREADS = 32;

  private static final int MAX_READINGS = (int) GridPlanner.SINGLE_BLOCK_CELLS;

  private GroupScheduler() {}

  /** Returns the outcomes in the order of the groups. The listener is called in this thread. */
  static List<GroupOutcome> runAll(
      GroupedTable table, GroupSolver solver, Engine engine, RunListener listener)
      throws IOException {
    List<GroupedTable.Group> groups = table.groups();
    ClusterResources resources = ClusterResources.of(engine);
    ExecutionOptions execution = solver.choices().execution();
    // A task has one block, and nothing to shuffle.
    long maxCells =
        execution.route() == Route.SHUFFLE || !execution.blockShape().isEmpty()
            ? 0
            : resources.maxTaskCells();
    List<GroupedTable.Group> small =
        groups.stream()
            .filter(group -> group.partitions() == 1 && group.size() <= maxCells)
            .toList();
    LongConsumer progress =
        done ->
            listener.phaseStarted(
                "solving, with %s of %s groups done".formatted(done, groups.size()));
    Map<GroupKey, GroupOutcome> outcomes = new HashMap<>();
    if (!small.isEmpty()) {
      PerBlock<Optional<GroupOutcome>> tasks =
          table.inTasks(small, (group, rows) -> runInTask(solver, group, rows, maxCells));
      Parts.collect(tasks, outcome -> outcome.stream().toArray(GroupOutcome[]::new), progress)
          .stream()
          .flatMap(Arrays::stream)
          .forEach(outcome -> outcomes.put(outcome.key(), outcome));
    }
    int inTasks = outcomes.size();
    runOnCluster(
            groups.stream().filter(group -> !outcomes.containsKey(group.key())).toList(),
            resources.cores(),
            done -> progress.accept(inTasks + done),
            group ->
                solver.run(group, engine, () -> table.rows(group), Long.MAX_VALUE).orElseThrow())
        .forEach(outcome -> outcomes.put(outcome.key(), outcome));
    return groups.stream().map(group -> Objects.requireNonNull(outcomes.get(group.key()))).toList();
  }

  private static Optional<GroupOutcome> runInTask(
      GroupSolver solver, GroupedTable.Group group, CachedTable rows, long maxCells) {
    try {
      return solver.run(group, Engine.IN_TASK, () -> rows, maxCells);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The work on one group. An exception ends the whole run. */
  private interface Work {
    GroupOutcome run(GroupedTable.Group group) throws IOException;
  }

  private static List<GroupOutcome> runOnCluster(
      List<GroupedTable.Group> groups, int cores, LongConsumer progress, Work work)
      throws IOException {
    ExecutorService threads = Executors.newFixedThreadPool(Math.min(cores, MAX_THREADS));
    CompletionService<GroupOutcome> finished = new ExecutorCompletionService<>(threads);
    Semaphore room = new Semaphore(MAX_READINGS, true);
    try {
      List<Future<GroupOutcome>> futures =
          groups.stream()
              .map(group -> finished.submit(() -> runWithin(room, group, work)))
              .toList();
      for (int done = 0; done < groups.size(); done++) {
        progress.accept(done);
        finished.take().get();
      }
      List<GroupOutcome> outcomes = new ArrayList<>();
      for (Future<GroupOutcome> future : futures) {
        outcomes.add(future.get());
      }
      return outcomes;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("The run was interrupted");
    } catch (ExecutionException e) {
      return ExceptionUtils.rethrow(Objects.requireNonNull(e.getCause()));
    } finally {
      stop(threads);
    }
  }

  private static GroupOutcome runWithin(Semaphore room, GroupedTable.Group group, Work work)
      throws IOException, InterruptedException {
    int readings = (int) Math.min(group.size(), MAX_READINGS);
    room.acquire(readings);
    try {
      return work.run(group);
    } finally {
      room.release(readings);
    }
  }

  /** Waits for the threads, since one that went on could write into a folder that is released. */
  private static void stop(ExecutorService threads) {
    threads.shutdownNow();
    try {
      threads.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
