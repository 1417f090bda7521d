package io.horpca;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.horpca.pipeline.ModelRegistry;
import io.horpca.pipeline.options.CheckpointOptions;
import io.horpca.pipeline.options.DecompositionOptions;
import io.horpca.pipeline.options.ExecutionOptions;
import io.horpca.pipeline.options.ModelOptions;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.options.RunListener;
import io.horpca.pipeline.options.RunOptions;
import io.horpca.pipeline.options.WindowLength;
import io.horpca.solver.Iteration;
import io.horpca.solver.Stopping;
import io.horpca.solver.svt.Route;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which model to solve, and how. Immutable, and valid once built. */
public final class Options {
  /** The route to the singular values of an unfolding. All give the same answer. */
  public enum Svd {
    /** The cheapest of the others, for each mode and iteration. */
    AUTO(Route.AUTO),
    /** A shuffle forms the unfolding, and a distributed randomized SVD factors it. */
    SHUFFLE(Route.SHUFFLE),
    /** The driver decomposes the unfolding's Gram matrix. */
    GRAM(Route.GRAM),
    /** A randomized SVD of the blocks in place, with no shuffle of the tensor. */
    SKETCH(Route.SKETCH);

    private final Route route;

    Svd(Route route) {
      this.route = route;
    }

    /** Returns the name on the command line. */
    @Override
    public String toString() {
      return OptionNames.of(this);
    }
  }

  /** How the solver's state and the results are stored. Arithmetic is in double precision. */
  public enum Precision {
    /** Four bytes a value. */
    SINGLE,
    /** Eight bytes a value. */
    DOUBLE;

    static Precision of(io.horpca.tensor.Precision storage) {
      return switch (storage) {
        case SINGLE -> SINGLE;
        case DOUBLE -> DOUBLE;
      };
    }

    private io.horpca.tensor.Precision storage() {
      return switch (this) {
        case SINGLE -> io.horpca.tensor.Precision.SINGLE;
        case DOUBLE -> io.horpca.tensor.Precision.DOUBLE;
      };
    }

    /** Returns the name on the command line. */
    @Override
    public String toString() {
      return OptionNames.of(this);
    }
  }

  private final RunOptions runOptions;

  private Options(Builder b) {
    runOptions =
        new RunOptions(
            new ModelOptions(
                b.model.toString(),
                b.lambda,
                b.weights,
                b.ranks,
                b.mode,
                b.mu,
                b.smooth,
                b.warmStart,
                b.window == null ? null : WindowLength.parse(b.window)),
            new ExecutionOptions(
                new Stopping(b.tolerance, b.maxIterations),
                b.seed,
                b.svd.route,
                b.blockShape,
                b.precision == null ? null : b.precision.storage()),
            new DecompositionOptions(b.rankThreshold, b.cpRank),
            new CheckpointOptions(b.checkpointDir, b.checkpointEvery, b.resume),
            b.requireConvergence,
            new ListenerAdapter(b.listener));
    ModelRegistry.requireUsable(runOptions.model());
  }

  RunOptions runOptions() {
    return runOptions;
  }

  private record ListenerAdapter(ProgressListener listener) implements RunListener {
    @Override
    public void phaseStarted(String phase) {
      listener.began(phase);
    }

    @Override
    public void iterationFinished(String stage, Iteration iteration, double fractionDone) {
      listener.iterated(stage, new Summary.Step(iteration), fractionDone);
    }
  }

  /** Returns the options that leave everything to {@link Model#AUTO}. */
  public static Options defaults() {
    return builder().build();
  }

  /** Starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Collects {@link Options}. Modes are numbered from 0 in the input's axis order. */
  public static final class Builder {
    private Model model = Model.AUTO;
    private @Nullable Double lambda;
    private List<Double> weights = List.of();
    private List<Integer> ranks = List.of();
    private @Nullable String mode;
    private @Nullable Double mu;
    private @Nullable String smooth;
    private @Nullable String warmStart;
    private @Nullable String window;
    private @Nullable Double tolerance;
    private @Nullable Integer maxIterations;
    private boolean requireConvergence;
    private long seed;
    private Svd svd = Svd.AUTO;
    private List<Long> blockShape = List.of();
    private @Nullable Precision precision;
    private @Nullable Double rankThreshold;
    private @Nullable Integer cpRank;
    private @Nullable String checkpointDir;
    private @Nullable Integer checkpointEvery;
    private boolean resume;
    private ProgressListener listener = (stage, step, done) -> {};

    private Builder() {}

    /** Chooses the model. */
    @CanIgnoreReturnValue
    public Builder model(Model value) {
      model = value;
      return this;
    }

    /** Sets the weight of the outliers' 1-norm against the nuclear norms. Higher flags fewer. */
    @CanIgnoreReturnValue
    public Builder lambda(double value) {
      lambda = value;
      return this;
    }

    /** Weighs each mode's nuclear norm. Give small weights to modes that are not of low rank. */
    @CanIgnoreReturnValue
    public Builder weights(double... byMode) {
      weights = Arrays.stream(byMode).boxed().toList();
      return this;
    }

    /** Gives the Tucker ranks. */
    @CanIgnoreReturnValue
    public Builder ranks(int... byMode) {
      ranks = Arrays.stream(byMode).boxed().toList();
      return this;
    }

    /** Chooses the unfolding of {@link Model#RPCA}, or the time of {@link Model#BACKGROUND}. */
    @CanIgnoreReturnValue
    public Builder mode(String numberOrName) {
      mode = numberOrName;
      return this;
    }

    /** Sets the penalty of the augmented Lagrangian, in the data's units. */
    @CanIgnoreReturnValue
    public Builder mu(double value) {
      mu = value;
      return this;
    }

    /** Tells {@link Model#AUTO} the mode along which the data may be smooth. */
    @CanIgnoreReturnValue
    public Builder smooth(String numberOrName) {
      smooth = numberOrName;
      return this;
    }

    /** Skips the search, and reuses an earlier result's tuning and table layout. */
    @CanIgnoreReturnValue
    public Builder warmStart(String resultFolder) {
      warmStart = resultFolder;
      return this;
    }

    /**
     * Sets how much of time is recovered at once: a number of steps or frames, or a length such as
     * {@code 30d}. The default is chosen from the memory.
     */
    @CanIgnoreReturnValue
    public Builder window(String length) {
      window = length;
      return this;
    }

    /** Sets what the relative primal and dual residuals must both reach. */
    @CanIgnoreReturnValue
    public Builder tolerance(double value) {
      tolerance = value;
      return this;
    }

    /** Limits the iterations. Reaching the limit is a status and a warning, not a failure. */
    @CanIgnoreReturnValue
    public Builder maxIterations(int value) {
      maxIterations = value;
      return this;
    }

    /** Makes reaching the iteration limit a {@link NotConvergedException}, with no result. */
    @CanIgnoreReturnValue
    public Builder requireConvergence() {
      requireConvergence = true;
      return this;
    }

    /** Seeds the sketches and the choice of held-out cells. The default is 0. */
    @CanIgnoreReturnValue
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** Chooses the route to the singular values. */
    @CanIgnoreReturnValue
    public Builder svd(Svd route) {
      svd = route;
      return this;
    }

    /** Partitions the tensor into blocks of this shape, in place of the planner's. */
    @CanIgnoreReturnValue
    public Builder blockShape(long... byMode) {
      blockShape = Arrays.stream(byMode).boxed().toList();
      return this;
    }

    /** Sets the precision. The default is single where that holds the input exactly. */
    @CanIgnoreReturnValue
    public Builder precision(Precision value) {
      precision = value;
      return this;
    }

    /** Counts a singular value towards a rank if it exceeds this fraction of the mode's largest. */
    @CanIgnoreReturnValue
    public Builder rankThreshold(double fraction) {
      rankThreshold = fraction;
      return this;
    }

    /** Asks for CP factors of this rank, beside the Tucker factors. */
    @CanIgnoreReturnValue
    public Builder cpRank(int rank) {
      cpRank = rank;
      return this;
    }

    /** Keeps checkpoints in a folder that driver and executors share, until the run succeeds. */
    @CanIgnoreReturnValue
    public Builder checkpointDir(String folder) {
      checkpointDir = folder;
      return this;
    }

    /** Saves a checkpoint after every so many iterations, rather than every few minutes. */
    @CanIgnoreReturnValue
    public Builder checkpointEvery(int iterations) {
      checkpointEvery = iterations;
      return this;
    }

    /** Continues from the last checkpoint, or starts afresh if there is none yet. */
    @CanIgnoreReturnValue
    public Builder resume() {
      resume = true;
      return this;
    }

    /** Reports the run's progress to a listener. */
    @CanIgnoreReturnValue
    public Builder progress(ProgressListener value) {
      listener = value;
      return this;
    }

    /**
     * Returns the options.
     *
     * @throws InvalidInputException if one is out of range, or of no use to the model
     */
    public Options build() {
      return ApiExceptions.call(() -> new Options(this));
    }
  }
}
