package io.horpca.pipeline.domain;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.RowView;
import io.horpca.io.result.TensorKey;
import io.horpca.model.HeldOutError;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Timeline;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns the solution of an {@link EncodedSource} into tensors of the user's shape and units, and
 * projects the estimates and their intervals onto the domains. The low-rank tensor is not
 * projected, so that it stays the one that the factors describe. It owns what it caches, which is
 * nothing without transforms.
 */
public final class SolutionDecoder implements AutoCloseable {
  private final EncodedSource encoded;
  private final Readings readings;
  private final Solution solution;
  private final OutputTensors tensors;
  private @Nullable PerBlock<AlignedBlocks> decoded;

  /**
   * Defines the tensors, lazily, from the solution of some data of the encoded source.
   *
   * @param time the modes of the user's input that hold time, if any
   * @param totals those of the fit that is applied, if it has any
   */
  public SolutionDecoder(
      EncodedSource unsurveyed,
      Readings readings,
      @Nullable Timeline time,
      @Nullable GapLimit gapLimit,
      @Nullable LastTotals totals,
      BlockTensor data,
      Solution solution) {
    this.readings = readings;
    this.solution = solution;
    encoded =
        new EncodedSource(
            unsurveyed.source(),
            unsurveyed.variables(),
            unsurveyed.variables().names().stream()
                .map(readings.rules().variables()::get)
                .toList());
    Map<TensorKey, BlockTensor> named = unscaled(data).named();
    OutputTensors result =
        project(
                new OutputTensors(
                    readings.values(),
                    encoded.transforms() ? decode(data, named, totals) : named,
                    readings.emptySlices(),
                    readings.rules().keepsOutliers()))
            .with(TensorKey.COVERAGE, readings.coverage());
    EmptyPlaces empty = readings.emptyPlaces();
    result = empty == null ? result : empty.blank(result);
    if (time != null && encoded.domains().stream().anyMatch(Domain::excludesReadings)) {
      ImpossibleRuns runs = new ImpossibleRuns(time, encoded.variables(), encoded.domains());
      result = result.with(TensorKey.FAULT, runs.mark(result));
    }
    tensors = gapLimit == null ? result : result.with(TensorKey.COVERAGE, gapLimit.mark(result));
  }

  /** Returns the tensors. */
  public OutputTensors tensors() {
    return tensors;
  }

  /**
   * Returns the tensors, with the solver's own repaired one unless a rule would make it differ.
   *
   * @param repaired gives the solver's data with the low-rank values at all gaps and outliers,
   *     clamped to a floor and a ceiling
   */
  public OutputTensors tensors(BiFunction<Double, Double, BlockTensor> repaired) {
    return soleRule()
        .map(only -> tensors.with(TensorKey.REPAIRED, repaired.apply(only.floor(), only.ceiling())))
        .orElse(tensors);
  }

  /** Returns the domain of all cells, if nothing else stands between the solver and the result. */
  public Optional<Domain> soleRule() {
    return encoded.transforms()
            || encoded.scaling().isPresent()
            || tensors.keepsOutliers()
            || tensors.named().containsKey(TensorKey.COVERAGE)
        ? Optional.empty()
        : Optional.of(encoded.domains().get(0));
  }

  /** Returns the number of outliers, which may take a pass. */
  public long outliers() {
    return encoded.isIdentity()
        ? solution.outliers()
        : tensors.sparse().aggregate(block -> (long) block.cells().countNonZeros(), Long::sum);
  }

  /**
   * Returns the held-out error, if the algorithm measured one, by the source's variables and in its
   * scaling.
   */
  public @Nullable HeldOutError heldOut() {
    HeldOutError measured = solution.diagnostics().heldOut();
    return measured == null || !encoded.transforms()
        ? measured
        : HeldOutDecoder.decode(measured, encoded);
  }

  private OutputTensors unscaled(BlockTensor data) {
    Repairs repairs = solution.repairs();
    OutputTensors scaled =
        new OutputTensors(data, solution.lowRank(), solution.sparse(), List.of())
            .with(TensorKey.ESTIMATE, repairs.estimate())
            .with(TensorKey.FAULT, repairs.faults());
    if (repairs.interval() != null) {
      scaled =
          scaled
              .with(TensorKey.LOWER, repairs.interval().lower())
              .with(TensorKey.UPPER, repairs.interval().upper());
    }
    for (Map.Entry<Integer, BlockTensor> component : solution.components().entrySet()) {
      scaled = scaled.with(TensorKey.component(component.getKey()), component.getValue());
    }
    return scaled.unscaled(data, encoded.scaling().orElse(null));
  }

  /** Each decoded tensor needs all of the solution's, so they are computed together and cached. */
  private Map<TensorKey, BlockTensor> decode(
      BlockTensor data, Map<TensorKey, BlockTensor> named, @Nullable LastTotals totals) {
    BlockCodec codec = encoded.codec();
    LastTotals.Before before = totals == null ? LastTotals.Before.NONE : totals.before(encoded);
    boolean keepsOutliers = readings.rules().keepsOutliers();
    Grid grid = readings.values().grid();
    OutputTensors channels = new OutputTensors(data, named, List.of(), false);
    PerBlock<AlignedBlocks> blocks =
        encoded
            .possible(readings.values())
            .perBlock()
            .zip(
                channels
                    .with(TensorKey.ESTIMATE, channels.get(TensorKey.ESTIMATE))
                    .join(codec.widen(grid), SeriesRepairs.KEYS.toArray(TensorKey[]::new)),
                (own, repairs) -> codec.decode(own, repairs, before, keepsOutliers));
    decoded = blocks.cache("horpca decoded result");
    Map<TensorKey, BlockTensor> result =
        new HashMap<>(named); // Components stay those of the channels.
    for (TensorKey key : SeriesRepairs.KEYS) {
      result.put(key, new BlockTensor(grid, Precision.DOUBLE, blocks.map(each -> each.get(key))));
    }
    return result;
  }

  private OutputTensors project(OutputTensors result) {
    Variables variables = encoded.variables();
    List<Domain> domains = encoded.domains();
    OutputTensors projected = result;
    if (domains.stream().anyMatch(Domain::excludesReadings)) {
      projected =
          result.with(
              TensorKey.SPARSE,
              result.derive(
                  result.sparse().precision(),
                  blocks -> flagImpossible(blocks, variables, domains),
                  TensorKey.LOW_RANK,
                  TensorKey.SPARSE));
    }
    if (domains.stream()
        .anyMatch(domain -> Double.isFinite(domain.floor()) || Double.isFinite(domain.ceiling()))) {
      for (TensorKey key : List.of(TensorKey.ESTIMATE, TensorKey.LOWER, TensorKey.UPPER)) {
        BlockTensor free = result.get(key);
        Precision precision = result.input().precision();
        projected =
            projected.with(
                key, free.map(precision, block -> clamp(block, precision, variables, domains)));
      }
    }
    return DetectionLimits.cap(
        projected,
        variables,
        encoded.source().rows().map(RowView::detectionLimits).orElse(Map.of()));
  }

  private static DenseBuffer flagImpossible(
      AlignedBlocks blocks, Variables variables, List<Domain> domains) {
    DenseBuffer own = blocks.get(TensorKey.SPARSE).cells();
    DenseBuffer sparse = own.copy(own.precision());
    DenseBuffer lowRank = blocks.get(TensorKey.LOW_RANK).cells();
    variables.forEachRun(
        blocks.input().box(),
        (variable, from, to) -> {
          for (int i = from; i < to; i++) {
            double reading = blocks.input().cells().get(i);
            if (Double.isFinite(reading) && domains.get(variable).excludes(reading)) {
              sparse.set(i, SeriesRepairs.flag(reading - lowRank.get(i)));
            }
          }
        });
    return sparse;
  }

  private static DenseBuffer clamp(
      Block block, Precision precision, Variables variables, List<Domain> domains) {
    DenseBuffer cells = block.cells().copy(precision);
    variables.forEachRun(
        block.box(),
        (variable, from, to) -> {
          double floor = domains.get(variable).floor();
          double ceiling = domains.get(variable).ceiling();
          for (int i = from; i < to; i++) {
            cells.set(i, Math.max(floor, Math.min(ceiling, cells.get(i))));
          }
        });
    return cells;
  }

  @Override
  public void close() {
    if (decoded != null) {
      decoded.uncache();
    }
  }
}
