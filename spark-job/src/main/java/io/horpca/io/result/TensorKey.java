package io.horpca.io.result;

import java.io.Serializable;

/**
 * Names one tensor of a result. The set is open: a model or an output may define further keys, and
 * the array and video writers write any of them.
 *
 * @param name the file's name without its extension
 */
public record TensorKey(String name, Kind kind) implements Serializable {
  /** The recovered tensor. */
  public static final TensorKey LOW_RANK = new TensorKey("low-rank", Kind.VALUE);

  /** The input minus the low-rank tensor at the outliers, and 0 elsewhere. */
  public static final TensorKey SPARSE = new TensorKey("sparse", Kind.DIFFERENCE);

  /** The input, with its outliers and missing cells replaced by estimates. */
  public static final TensorKey REPAIRED = new TensorKey("repaired", Kind.VALUE);

  /** 1 where the sparse tensor is not 0, and 0 elsewhere. */
  public static final TensorKey MASK = new TensorKey("mask", Kind.CODE);

  /** The values to put at the outliers and missing cells. Other cells mean nothing. */
  public static final TensorKey ESTIMATE = new TensorKey("estimate", Kind.VALUE);

  /** The lower end of each estimate's 90% prediction interval, and NaN at the other cells. */
  public static final TensorKey LOWER = new TensorKey("lower", Kind.VALUE);

  /** The upper end of that interval. */
  public static final TensorKey UPPER = new TensorKey("upper", Kind.VALUE);

  /** At each outlier, the code of its {@link io.horpca.tensor.FaultKind}. */
  public static final TensorKey FAULT = new TensorKey("fault", Kind.CODE);

  /** At each missing cell, the code of its {@link Coverage}. */
  public static final TensorKey COVERAGE = new TensorKey("coverage", Kind.CODE);

  /** What the cells measure, which decides how they are unscaled and drawn. */
  public enum Kind {
    /** Values on the input's scale. */
    VALUE,
    /** Signed differences between such values, which have the input's scale but no offset. */
    DIFFERENCE,
    /** Numbers that stand for categories, and have no units. */
    CODE
  }

  /** Returns the key of a mixture model's component that is of low rank in one mode. */
  public static TensorKey component(int mode) {
    return new TensorKey("component-" + mode, Kind.DIFFERENCE);
  }
}
