package io.horpca.cli;

import io.horpca.Model;
import io.horpca.Options;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that affect the memory use and the answer of a solve. */
final class SolverFlags {
  @Option(
      names = "--model",
      paramLabel = "NAME",
      description =
          "${COMPLETION-CANDIDATES}. Default: auto, which needs no tuning; for video from a fixed"
              + " camera, use background.")
  @Nullable Model model;

  @Option(
      names = "--lambda",
      paramLabel = "X",
      description = "The weight of the outliers' 1-norm. Higher flags fewer cells.")
  @Nullable Double lambda;

  @Option(
      names = "--weights",
      split = ",",
      paramLabel = "W",
      description = "The weight of each mode's nuclear norm: small where a mode is not low-rank.")
  double[] weights = {};

  @Option(
      names = "--ranks",
      split = ",",
      paramLabel = "R",
      description = "The Tucker ranks, for constrained and tucker.")
  int[] ranks = {};

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description = "The unfolding of rpca, or the time mode of background. Default: 0.")
  @Nullable String mode;

  @Option(names = "--mu", paramLabel = "X", description = "The penalty, in the data's units.")
  @Nullable Double mu;

  @Option(
      names = "--smooth",
      paramLabel = "MODE",
      description = "For auto: the mode along which the data may be smooth. Tables use --time.")
  @Nullable String smooth;

  @Option(
      names = "--warm-start",
      paramLabel = "DIR",
      description =
          "For auto: skip the search, and reuse an earlier result's tuning and table layout.")
  @Nullable String warmStart;

  @Option(
      names = "--window",
      paramLabel = "LENGTH",
      description =
          "The steps or frames, or a length such as 30d, to recover at once. Default: chosen from"
              + " the memory.")
  @Nullable String window;

  @Option(
      names = "--svd",
      paramLabel = "ROUTE",
      description = "${COMPLETION-CANDIDATES}. Default: auto, the cheapest for each mode.")
  Options.@Nullable Svd svd;

  @Option(
      names = "--block-shape",
      split = ",",
      paramLabel = "N",
      description = "The shape of a block. Default: planned from the cores and the memory.")
  long[] blockShape = {};

  @Option(
      names = "--precision",
      paramLabel = "single|double",
      description = "Of the state and the results. Default: single if it holds the input exactly.")
  Options.@Nullable Precision precision;

  @Option(
      names = "--tolerance",
      paramLabel = "X",
      description = "What the relative residuals must reach. Default: the model's.")
  @Nullable Double tolerance;

  Options.Builder builder() {
    Options.Builder builder =
        Options.builder().weights(weights).ranks(ranks).blockShape(blockShape);
    Optional.ofNullable(model).ifPresent(builder::model);
    Optional.ofNullable(lambda).ifPresent(builder::lambda);
    Optional.ofNullable(mode).ifPresent(builder::mode);
    Optional.ofNullable(mu).ifPresent(builder::mu);
    Optional.ofNullable(smooth).ifPresent(builder::smooth);
    Optional.ofNullable(warmStart).ifPresent(builder::warmStart);
    Optional.ofNullable(window).ifPresent(builder::window);
    Optional.ofNullable(svd).ifPresent(builder::svd);
    Optional.ofNullable(precision).ifPresent(builder::precision);
    Optional.ofNullable(tolerance).ifPresent(builder::tolerance);
    return builder;
  }
}
