package io.horpca;

import io.horpca.pipeline.RunEstimate;
import io.horpca.tensor.Axis;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** What a tensor is, and what recovering it would take, found without running ADAL. Immutable. */
public final class Inspection {
  private final RunEstimate estimate;

  Inspection(RunEstimate estimate) {
    this.estimate = estimate;
  }

  /** Returns the short name of the input's format, such as {@code npy}. */
  public String format() {
    return estimate.format();
  }

  /** Returns the size of each mode. */
  public List<Long> shape() {
    return Arrays.stream(estimate.grid().shape().sizes()).boxed().toList();
  }

  /** Returns the name of each mode. */
  public List<String> modes() {
    return estimate.axes().stream().map(Axis::name).toList();
  }

  /**
   * Returns the role of each of a table's columns: {@code key}, {@code time}, {@code reading}, or
   * {@code left out: } and the reason. It is empty for any other input.
   */
  public Map<String, String> columns() {
    return estimate.columns();
  }

  /** Returns the number of observed cells. */
  public long observed() {
    return estimate.observed();
  }

  /**
   * Returns the number of cells that never existed: at a grid's places that have no reading at any
   * time, such as land, or outside the lives of a table's series. They do not count as missing.
   */
  public long emptyCells() {
    return estimate.emptyCells();
  }

  /** Returns the precision of the solver's state and of the results. */
  public Options.Precision precision() {
    return Options.Precision.of(estimate.precision());
  }

  /** Returns the shape of the blocks on this cluster. */
  public List<Long> blockShape() {
    return Arrays.stream(estimate.grid().blockShape()).boxed().toList();
  }

  /** Returns the number of blocks, which is the number of tasks in a pass. */
  public int blocks() {
    return estimate.grid().blocks();
  }

  /**
   * Tells whether {@code auto} will keep only Tucker factors, and no copy of the tensor. The other
   * predictions are then for that path.
   */
  public boolean factored() {
    return estimate.factored();
  }

  /** Returns the predicted peak of cached input and state, over all executors. */
  public long memoryBytes() {
    return estimate.sizing().memoryBytes();
  }

  /** Returns how much of that will spill to the executors' disks on this cluster. */
  public long spillBytes() {
    return estimate.sizing().spillBytes();
  }

  /** Returns the peak size of the checkpoints. */
  public long checkpointBytes() {
    return estimate.sizing().checkpointBytes();
  }

  /** Returns the size of one result tensor, uncompressed. */
  public long tensorBytes() {
    return estimate.grid().shape().cells() * estimate.precision().bytes();
  }

  /** Returns options of {@code spark-submit} under which nothing spills, as text for display. */
  public String suggestion() {
    return estimate.sizing().suggestion();
  }

  /** Returns warnings about the input. */
  public List<String> warnings() {
    return estimate.warnings();
  }
}
