package io.horpca;

import io.horpca.pipeline.group.GroupSummary;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.solver.Iteration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/** What a run found and how it went: the content of {@code summary.json}. Immutable. */
public final class Summary {
  /** How a solve ended. */
  public enum Status {
    /** It met its stopping rule. */
    CONVERGED,
    /** It ran out of iterations, so the answer is less accurate than was requested. */
    ITERATION_LIMIT;

    /** Returns the name in {@code summary.json}. */
    @Override
    public String toString() {
      return OptionNames.of(this);
    }
  }

  /** One iteration. Immutable. */
  public static final class Step {
    private final Iteration iteration;

    Step(Iteration iteration) {
      this.iteration = iteration;
    }

    /** Returns its number, counted from 1. */
    public int number() {
      return iteration.number();
    }

    /** Returns the relative primal residual. */
    public double primal() {
      return iteration.primal();
    }

    /** Returns the relative dual residual. */
    public double dual() {
      return iteration.dual();
    }

    /** Returns the penalty, or whatever else sets the scale of the model's thresholds. */
    public double mu() {
      return iteration.mu();
    }

    /** Returns the number of singular values kept, for each unfolding that the model shrinks. */
    public List<Integer> ranks() {
      return iteration.ranks();
    }

    /** Returns how long it took. */
    public double seconds() {
      return iteration.seconds();
    }

    @Override
    public String toString() {
      return iteration.toString();
    }
  }

  private final RunSummary run;

  Summary(RunSummary run) {
    this.run = run;
  }

  RunSummary run() {
    return run;
  }

  /** Returns the name of the {@link Model}; {@code apply} for new slices cleaned by a fit. */
  public String model() {
    return run.model();
  }

  /** Returns how the solve ended. */
  public Status status() {
    return RunSummary.CONVERGED.equals(run.status()) ? Status.CONVERGED : Status.ITERATION_LIMIT;
  }

  /**
   * Returns the number of {@linkplain Layout.Builder#groupBy groups}, or 0 if the input was one
   * tensor. With groups, the counts here are totals, and the shape, modes, ranks and history are
   * empty.
   */
  public int groups() {
    return GroupSummary.groups(run);
  }

  /** Returns the number of groups that failed, and whose readings were passed through. */
  public int failedGroups() {
    return GroupSummary.failedGroups(run);
  }

  /** Returns the size of each mode. */
  public List<Long> shape() {
    return run.shape();
  }

  /** Returns the name of each mode. */
  public List<String> modes() {
    return run.modes();
  }

  /** Returns the number of observed cells. */
  public long observed() {
    return run.observed();
  }

  /**
   * Returns the number of cells that never existed: at a grid's places that have no reading at any
   * time, such as land, or outside the lives of a table's series. They do not count as missing.
   */
  public long emptyCells() {
    return run.emptyCells();
  }

  /** Returns the number of observations found to be outliers. */
  public long outliers() {
    return run.outliers();
  }

  /** Returns the Tucker ranks of the low-rank tensor. */
  public List<Integer> ranks() {
    return run.ranks();
  }

  /** Returns the number of iterations, those of a search and those before a resume included. */
  public int iterations() {
    return run.iterations();
  }

  /** Returns the iteration of the checkpoint that the run started from, if it resumed. */
  public OptionalInt resumedFrom() {
    Integer iteration = run.resumedFrom();
    return iteration == null ? OptionalInt.empty() : OptionalInt.of(iteration);
  }

  /** Returns the iterations that led to the answer. */
  public List<Step> history() {
    return run.history().stream().map(Step::new).toList();
  }

  /**
   * Returns the root-mean-square error to expect at imputed cells, in the data's units, if the
   * model measured it. Variables of different units have no common error: see {@link
   * #heldOutErrors}.
   */
  public OptionalDouble heldOutError() {
    return run.heldOut() == null || run.heldOut().overall() == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(run.heldOut().overall().rootMeanSquare());
  }

  /**
   * Returns that error for each variable, by name and in its own units. It is empty unless the
   * input has several variables.
   */
  public Map<String, Double> heldOutErrors() {
    return run.heldOut() == null || run.heldOut().overall() != null
        ? Map.of()
        : Collections.unmodifiableMap(run.heldOut().rootMeanSquares());
  }

  /** Returns the warnings, of a sentence or two each. */
  public List<String> warnings() {
    return run.warnings();
  }

  /** Returns all of it as {@code summary.json} has it, with settings, routes and timings. */
  public String toJson() {
    return run.toJson();
  }
}
