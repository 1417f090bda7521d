package io.horpca.solver.svt;

import io.horpca.linalg.Matrix;
import io.horpca.solver.block.Slab;
import io.horpca.solver.block.Unfolding;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Singular value thresholding of one unfolding, by one of the three {@link Route}s. */
public abstract sealed class SvtStrategy implements ProxStrategy
    permits SketchSvt, GramSvt, ShuffleSvt {
  private static final long serialVersionUID = 1L;

  private final SvtPlan plan;

  SvtStrategy(SvtPlan plan) {
    this.plan = plan;
  }

  /** Returns the strategy of a plan's route. */
  public static SvtStrategy of(SvtPlan plan) {
    return switch (plan.route()) {
      case SKETCH -> SketchSvt.exact(plan);
      case GRAM -> new GramSvt(plan);
      case SHUFFLE -> new ShuffleSvt(plan);
      case AUTO -> throw new IllegalArgumentException("A plan must name its route");
    };
  }

  /** Returns the strategy that had this {@link #storedProjection}. */
  public static SvtStrategy withProjection(SvtPlan plan, Matrix projection) {
    return SketchSvt.stored(plan, projection);
  }

  /** Returns the route and the basis. */
  public final SvtPlan plan() {
    return plan;
  }

  /** Returns what a checkpoint must hold beside the plan, since the state would not give it. */
  public @Nullable Matrix storedProjection() {
    return null;
  }

  /**
   * Thresholds an operand A that was stored whole, given its SVD.
   *
   * @param slabs hold whole rows of A, if the operand's own blocks do not
   */
  final TermState thresholdStored(TruncatedSvd svd, Prox prox, @Nullable Slabs slabs) {
    Spectrum spectrum = plan.spectrum(svd, prox);
    Unfolding unfolding = plan.unfolding();
    // X = A V diag(kept / values) V', for the right singular vectors V.
    double[] kept = spectrum.kept();
    Matrix vectors = svd.rightVectors().firstColumns(kept.length);
    double[] ratios = new double[kept.length];
    Arrays.setAll(ratios, i -> kept[i] / svd.values()[i]);
    Matrix scaled = vectors.scaleColumns(ratios);
    var function = rowsToResult(unfolding, scaled, vectors);
    PerBlock<Block> shuffled = null;
    if (slabs != null) {
      shuffled =
          Slabs.gainsByFactors(unfolding, kept.length)
              ? slabs.shuffleBackFactored(unfolding, scaled, vectors)
              : slabs.mapAndShuffleBack(function);
    }
    return new TermState(
        slabs == null ? LazyProx.mapped(function) : LazyProx.shuffled(),
        shuffled,
        spectrum,
        plan.isSaturated(spectrum.rank()),
        this,
        of(plan.next(svd, spectrum.rank())));
  }

  /** Returns the function that multiplies a slab by scaled * vectors'. */
  private static PerBlock.Mapper<Block, DenseBuffer> rowsToResult(
      Unfolding unfolding, Matrix scaled, Matrix vectors) {
    Matrix[] factors =
        2 * vectors.columns() > vectors.rows()
            ? new Matrix[] {scaled.timesTranspose(vectors)}
            : new Matrix[] {scaled, vectors.transpose()};
    return slab -> new Slab(unfolding, slab).times(factors);
  }
}
