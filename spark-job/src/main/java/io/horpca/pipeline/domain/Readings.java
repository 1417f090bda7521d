package io.horpca.pipeline.domain;

import io.horpca.io.TensorSource;
import io.horpca.io.result.Coverage;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The input as the user gave it, once it has been read.
 *
 * @param values in the user's units
 * @param stats of the values as the source scales them
 * @param coverage which cells exist; null if all do
 * @param emptyPlaces those of a grid with time; null if there are none, or if they are filled
 * @param rules with the signs that the readings showed
 * @param emptyCells those that never existed: at such places, or outside the lives of a table's
 *     series
 * @param known for each mode, the slices that a fit can fill though they have no reading
 */
public record Readings(
    BlockTensor values,
    TensorStats stats,
    @Nullable BlockTensor coverage,
    @Nullable EmptyPlaces emptyPlaces,
    long emptyCells,
    Rules rules,
    List<BitSet> known) {
  /**
   * Surveys the input in one pass, or two if the algorithm sees other cells than the user gave.
   *
   * @param data the cached tensor of the encoded source
   */
  public static Readings of(
      RuleResolver.Resolved resolved, BlockTensor data, TensorStats dataStats) {
    EncodedSource encoded = resolved.encoded();
    TensorSource source = encoded.source();
    Grid grid = encoded.sourceGrid(data.grid());
    BlockTensor standardized = encoded.isIdentity() ? data : beside(data, source.read(grid));
    BlockTensor values =
        source.scaling().isEmpty() ? standardized : beside(data, source.readings(grid));
    Rules rules = resolved.rules();
    List<Domain> domains = new ArrayList<>(encoded.domains());
    long[] votes =
        encoded.isIdentity() && source.scaling().isEmpty()
            ? new long[] {dataStats.hasNegative() ? 1 : 0}
            : votesForSigned(values, encoded.variables(), encoded.domains());
    for (int variable = 0; variable < votes.length; variable++) {
      Domain domain = domains.get(variable);
      if (votes[variable] > 0 && !(resolved.fitted() && domain.period() != null)) {
        domains.set(variable, domain.withSigned(true));
      }
    }
    TensorStats stats = encoded.isIdentity() ? dataStats : TensorStats.of(standardized);
    // A fit's few new times cannot tell land from a lasting cloud.
    EmptyPlaces empty =
        source
            .spaceTime()
            .filter(
                modes ->
                    !rules.extendsSeries()
                        && !resolved.fitted()
                        && stats.observed() < stats.shape().cells())
            .flatMap(modes -> EmptyPlaces.find(standardized, modes.timeMode()))
            .orElse(null);
    return new Readings(
        values,
        stats,
        source
            .rows()
            .flatMap(rows -> rules.extendsSeries() ? rows.padding(grid) : rows.coverage(grid))
            .map(coverage -> beside(data, coverage))
            .orElse(empty == null ? null : empty.coverage()),
        empty,
        source
            .rows()
            .map(rows -> rows.cellsOutsideLifetimes(rules.extendsSeries()))
            .orElse(empty == null ? 0 : empty.cells()),
        rules.withDomains(encoded.variables().names(), domains),
        resolved.known());
  }

  /** Returns a tensor in memory if the data is there, so that joining them takes no job. */
  private static BlockTensor beside(BlockTensor data, BlockTensor tensor) {
    return data.engine().isInMemory() && tensor.grid().blocks() == 1 ? tensor.inMemory() : tensor;
  }

  /**
   * Counts each variable's possible negative readings, less those of an angle beyond half a turn.
   */
  private static long[] votesForSigned(
      BlockTensor values, Variables variables, List<Domain> domains) {
    return values.aggregate(
        block -> {
          long[] votes = new long[variables.count()];
          variables.forEachRun(
              block.box(),
              (variable, from, to) -> {
                Domain domain = domains.get(variable);
                double halfTurn =
                    domain.period() == null ? Double.POSITIVE_INFINITY : domain.period() / 2;
                for (int i = from; i < to; i++) {
                  double value = block.cells().get(i);
                  if ((value < 0 || value > halfTurn)
                      && Double.isFinite(value)
                      && !domain.excludes(value)) {
                    votes[variable] += value < 0 ? 1 : -1;
                  }
                }
              });
          return votes;
        },
        (left, right) -> {
          Arrays.setAll(left, variable -> left[variable] + right[variable]);
          return left;
        });
  }

  /** Returns, for each mode, the slices without a reading here or in a fit. */
  public List<BitSet> emptySlices() {
    List<BitSet> empty =
        IntStream.range(0, stats.shape().order()).mapToObj(stats::emptySlices).toList();
    IntStream.range(0, known.size()).forEach(mode -> empty.get(mode).andNot(known.get(mode)));
    return empty;
  }

  /**
   * Returns those of the empty slices in which a reading was due. It takes a pass if any is empty.
   */
  public List<BitSet> silentSlices() {
    List<BitSet> empty = emptySlices();
    if (coverage != null && !empty.stream().allMatch(BitSet::isEmpty)) {
      TensorStats due =
          TensorStats.of(
              coverage.map(
                  Precision.DOUBLE,
                  block ->
                      DenseBuffer.of(
                          IntStream.range(0, block.box().cells())
                              .mapToDouble(i -> Coverage.at(block, i).exists() ? 0 : Double.NaN)
                              .toArray())));
      IntStream.range(0, empty.size())
          .forEach(mode -> empty.get(mode).andNot(due.emptySlices(mode)));
    }
    return empty;
  }
}
