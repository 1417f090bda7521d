package io.horpca.solver;

import io.horpca.svt.Route;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Grid;
import io.horpca.tensor.PerBlock;
import io.horpca.tensor.Shape;
import java.io.Serializable;

/**
 * A finished run of a {@link Model} on a tensor in one array, in the calling thread. It needs no
 * Spark context, so many can run side by side as tasks.
 */
public final class InMemory<S extends Serializable> {
  private final Loop<S> loop;
  private final Course<S> course;

  /** Runs a model on row-major cells. With nothing to shuffle, that route gives way to the rest. */
  public InMemory(Model<S> model, Shape shape, Cells data, Controls controls) {
    boolean complete = true;
    for (int i = 0; complete && i < data.length(); i++) {
      complete = Double.isFinite(data.get(i));
    }
    PerBlock<Block> block = PerBlock.of(new Block(Box.of(shape), data));
    Controls local = controls.route() == Route.SHUFFLE ? controls.with(Route.AUTO) : controls;
    loop = new Loop<>(model, Grid.whole(shape), block, complete, local);
    course = loop.run();
  }

  /** Returns how the run went. */
  public Course<S> course() {
    return course;
  }

  /** Computes one of the model's outputs, such as {@link Model#LOW_RANK}. */
  public Cells output(int number) {
    return loop.output(number).reduce((only, none) -> only).whole(outliers -> {}).cells();
  }
}
