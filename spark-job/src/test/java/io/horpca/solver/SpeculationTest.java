package io.horpca.solver;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.model.paper.Cases;
import io.horpca.solver.block.OutputSlot;
import io.horpca.solver.svt.Route;
import io.horpca.spark.Engine;
import io.horpca.spark.PerBlock;
import io.horpca.spark.Records;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.spark.api.java.JavaPairRDD;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import scala.Tuple2;

/**
 * Duplicate attempts of a task must not change the answer. Spark speculates only on another host,
 * so this test makes the duplicates itself, and in the worst place: on the same cached objects.
 */
class SpeculationTest {
  private static final int ITERATIONS = 12;

  private final List<Runnable> stragglers = new ArrayList<>();
  private int finishedStragglers;
  private int rejectedStragglers;

  @ParameterizedTest
  @EnumSource(names = {"SKETCH", "GRAM"})
  void concurrentAndLateAttemptsChangeNoBit(Route route) {
    Block data = new Block(Box.of(Cases.SHAPE), DenseBuffer.of(Cases.noisy()));
    SplittingScheme<?> scheme = Cases.singletonScheme(TensorStats.of(Cases.SHAPE, data.cells()));
    SolverConfig config = SolverConfig.DEFAULT.with(route).with(new Stopping(1e-30, ITERATIONS));
    Progress afterEachIteration = (stage, row, done) -> runStragglers();

    double[] speculated = lowRank(scheme, new Speculated<>(data), config.with(afterEachIteration));

    assertThat(speculated).isEqualTo(lowRank(scheme, PerBlock.of(data), config));
    assertThat(finishedStragglers).isGreaterThan(ITERATIONS);
    assertThat(rejectedStragglers).isGreaterThan(ITERATIONS);
  }

  private static <S extends Serializable> double[] lowRank(
      SplittingScheme<S> scheme, PerBlock<Block> data, SolverConfig config) {
    try (var result =
        new SolverLoop<>(scheme, Grid.whole(Cases.SHAPE), data, false, config).run()) {
      return result.output(OutputSlot.LOW_RANK).reduce((only, none) -> only).cells().doubles();
    }
  }

  /** Repeats every earlier task. One whose input has been recycled must fail, and not return. */
  private void runStragglers() {
    for (Runnable straggler : stragglers) {
      try {
        straggler.run();
        finishedStragglers++;
      } catch (IllegalStateException e) {
        assertThat(e).hasMessageContaining("Another attempt");
        rejectedStragglers++;
      }
    }
  }

  /** One block, on which each function runs twice at once, and again after every iteration. */
  private final class Speculated<T> implements PerBlock<T> {
    private final T value;

    Speculated(T value) {
      this.value = value;
    }

    @Override
    public <R> PerBlock<R> map(Mapper<T, R> function) {
      CompletableFuture<R> duplicate = CompletableFuture.supplyAsync(() -> function.apply(value));
      R original = function.apply(value);
      R speculative = duplicate.join();
      stragglers.add(() -> function.apply(value));
      return new Speculated<>(stragglers.size() % 3 == 0 ? original : speculative);
    }

    @Override
    public <U, R> PerBlock<R> zip(PerBlock<U> other, Combiner<T, U, R> function) {
      return new Speculated<>(function.apply(value, other.reduce((only, none) -> only)));
    }

    @Override
    public Engine engine() {
      throw new UnsupportedOperationException();
    }

    @Override
    public <R> PerBlock<R> mapNumbered(Combiner<Integer, T, R> function) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Records<T> records() {
      throw new UnsupportedOperationException();
    }

    @Override
    public <R extends Serializable> List<R> collect(Mapper<T, R> summary) {
      throw new UnsupportedOperationException();
    }

    @Override
    public PerBlock<T> cache(String name) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void uncache() {
      throw new UnsupportedOperationException();
    }

    @Override
    public <M, R> PerBlock<R> receive(
        Records<Tuple2<Integer, M>> messages, Combiner<T, List<M>, R> function) {
      throw new UnsupportedOperationException();
    }

    @Override
    public <U, M, R> PerBlock<R> receive(
        PerBlock<U> senders, Exchange<U, M> exchange, Combiner<T, List<M>, R> function) {
      throw new UnsupportedOperationException();
    }

    @Override
    public PerBlock<Block> reblock(
        Mapper<T, Block> toBlock, Grid target, Precision precision, int partitions) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int partitions() {
      return 1;
    }

    @Override
    public T reduce(long doubles, Combiner<T, T, T> merge) {
      return value;
    }

    @Override
    public PerBlock<T> persist(String name) {
      return this;
    }

    @Override
    public PerBlock<T> replacing(PerBlock<T> previous) {
      throw new AssertionError("State that a duplicate attempt may read was updated in place");
    }

    @Override
    public JavaPairRDD<Integer, T> rdd() {
      throw new UnsupportedOperationException();
    }

    @Override
    public void unpersist() {}

    @Override
    public boolean isRetried() {
      return true;
    }
  }
}
