package io.horpca.model.series.incremental;

import io.horpca.linalg.Hashing;
import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.series.NeighbourhoodModel;
import io.horpca.model.series.SeriesModel;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.model.series.SeriesTensors;
import io.horpca.model.series.fill.Calibration;
import io.horpca.model.series.fill.Filler;
import io.horpca.model.series.fill.GapTotals;
import io.horpca.model.series.fill.HeldOutReading;
import io.horpca.model.series.incremental.NeighbourhoodRepair.Findings;
import io.horpca.model.series.incremental.NeighbourhoodRepair.Past;
import io.horpca.model.series.layout.Patch;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.model.series.layout.SeriesShuffle;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.JavaSerialized;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.DenseBuffer;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of an {@link IncrementalRecovery}. It shuffles the readings once and the repairs once,
 * and caches only the repairs. The driver receives a bounded sample of held-out readings.
 */
final class IncrementalRun {
  /** This many held-out readings give each variable's error to a few percent. */
  private static final double MAX_HELD_OUT = 1 << 16;

  /** Series without a model share a task in groups of a neighbourhood's size. */
  private static final int LONE_SERIES_PER_GROUP = 24;

  private final IncrementalRecovery recovery;
  private final Problem problem;
  private final History history;
  private final SeriesAxes axes;
  private final SeriesModel model;
  private final BitSet young;

  /** The series of each neighbourhood, and then of each group of lone ones. */
  private final List<int[]> groups = new ArrayList<>();

  private final BitSet grouped = new BitSet();

  /** The series of which there is neither a model nor any recent reading. */
  private final BitSet unsupported;

  IncrementalRun(IncrementalRecovery recovery, Problem problem) {
    this.recovery = recovery;
    this.problem = problem;
    history = recovery.history();
    axes = recovery.axes();
    model = Objects.requireNonNullElse(history.series(), SeriesModel.EMPTY);
    young = history.young();
    model.neighbourhoods().forEach(each -> add(each.series()));
    int[] lone =
        observedSeries(problem.data(), axes).stream()
            .filter(s -> young.get(s) && !grouped.get(s))
            .toArray();
    for (int from = 0; from < lone.length; from += LONE_SERIES_PER_GROUP) {
      add(Arrays.copyOfRange(lone, from, Math.min(lone.length, from + LONE_SERIES_PER_GROUP)));
    }
    unsupported = history.window().retired();
    unsupported.or(history.newcomers());
    unsupported.andNot(grouped);
  }

  private void add(int[] series) {
    groups.add(series);
    Arrays.stream(series).forEach(grouped::set);
  }

  Solution solve() {
    BlockTensor data = problem.data();
    Solution folded =
        recovery
            .foldIn()
            .solve(
                new Problem(replace(data, young, Double.NaN), problem.stats(), problem.config()));
    if (groups.isEmpty()) {
      BlockTensor estimate = replace(folded.lowRank(), unsupported, Double.NaN);
      return updatable(
          folded
              .with(folded.trace(), diagnostics(folded.diagnostics(), List.of()))
              .with(new Repairs(estimate, null, null, Optional::empty)));
    }
    SeriesShuffle shuffle = new SeriesShuffle(data.engine(), axes, groups);
    PerBlock<Repaired> repaired = repair(shuffle, folded.sparse()).cache("horpca repairs");
    try {
      List<Findings> findings = repaired.collect(each -> each.findings.open());
      PerBlock<Patch[]> patches = shuffle.gather(repaired.map(each -> each.patch), data);
      return updatable(
          new Solution(
                  folded.lowRank(),
                  sparse(folded, patches),
                  folded.trace(),
                  diagnostics(folded.diagnostics(), findings),
                  repaired::uncache)
              .with(repairs(folded.lowRank(), patches)));
    } catch (Throwable e) {
      repaired.uncache();
      throw e;
    }
  }

  /** A {@link NeighbourhoodRepair.Outcome} that any serializer can write. */
  private static final class Repaired implements Serializable {
    private static final long serialVersionUID = 1L;
    final Patch patch;
    final JavaSerialized<Findings> findings;

    Repaired(NeighbourhoodRepair.Outcome outcome) {
      patch = outcome.patch();
      findings = new JavaSerialized<>(outcome.findings());
    }
  }

  private PerBlock<Repaired> repair(SeriesShuffle shuffle, BlockTensor suspects) {
    BlockTensor data = problem.data();
    List<JavaSerialized<Past>> pasts = new ArrayList<>();
    IntStream.range(0, groups.size()).forEach(i -> pasts.add(new JavaSerialized<>(past(i))));
    Engine.Shared<List<JavaSerialized<Past>>> shared = data.engine().share(pasts);
    // The closures must not capture this.
    SeriesAxes own = axes;
    Filler filler = model.filler();
    long firstPeriod = recovery.firstPeriod();
    long seed = Hashing.mix(problem.config().seed(), firstPeriod);
    double probability = Math.min(1, MAX_HELD_OUT / (double) problem.stats().observed());
    BlockTensor flagged =
        SeriesTensors.combine(suspects, data, (sparse, value) -> sparse == 0 ? Double.NaN : 1);
    return shuffle
        .scatter(data)
        .zip(shuffle.scatter(flagged), (values, flags) -> new double[][][] {values, flags})
        .mapNumbered(
            (number, arrays) ->
                new Repaired(
                    new NeighbourhoodRepair(
                            shared.value().get(number).open(),
                            SeriesTensors.panel(own, shuffle.members(number), arrays[0]),
                            firstPeriod,
                            (s, t) -> !Double.isNaN(arrays[1][s][t]))
                        .repair(filler, probability, Hashing.mix(seed, number))));
  }

  private Past past(int group) {
    int[] series = groups.get(group);
    BitSet own = new BitSet();
    IntStream.range(0, series.length).filter(s -> young.get(series[s])).forEach(own::set);
    List<NeighbourhoodModel> models = model.neighbourhoods();
    return new Past(
        group < models.size() ? models.get(group) : null, history.window().select(series), own);
  }

  /** The groups find their own outliers. Those of the other series are the fold-in's. */
  private BlockTensor sparse(Solution folded, PerBlock<Patch[]> patches) {
    BlockTensor marks =
        SeriesTensors.with(
            replace(folded.sparse(), grouped, 0), patches, NeighbourhoodRepair.IS_OUTLIER);
    return SeriesTensors.sparse(
        problem.data(),
        SeriesTensors.combine(
            folded.lowRank(), marks, (value, mark) -> mark == 0 ? Double.NaN : value));
  }

  private Repairs repairs(BlockTensor lowRank, PerBlock<Patch[]> patches) {
    BlockTensor none = constant(lowRank, Double.NaN);
    return new Repairs(
        SeriesTensors.with(
            replace(lowRank, unsupported, Double.NaN), patches, NeighbourhoodRepair.ESTIMATE),
        new Repairs.Interval(
            SeriesTensors.with(none, patches, NeighbourhoodRepair.LOWER),
            SeriesTensors.with(none, patches, NeighbourhoodRepair.UPPER)),
        SeriesTensors.with(constant(lowRank, 0), patches, NeighbourhoodRepair.FAULT),
        Optional::empty);
  }

  private Diagnostics diagnostics(Diagnostics folded, List<Findings> findings) {
    List<HeldOutReading> heldOut =
        findings.stream().flatMap(each -> each.heldOut().stream()).toList();
    GapTotals gaps =
        findings.stream().map(Findings::gaps).reduce(new GapTotals(), GapTotals::merge);
    @Nullable HeldOutError error =
        new Calibration(model.filler(), heldOut).expectedError(gaps, axes.variables());
    // Where the neighbourhoods do the work, it matters little how well the factors fit.
    List<String> warnings = new ArrayList<>(error == null ? folded.warnings() : List.of());
    warnings.addAll(
        SeriesRecovery.faultWarnings(findings.stream().mapToInt(Findings::episodes).sum()));
    warnings.addAll(Staleness.ofAge(history.window(), recovery.firstPeriod()));
    warnings.addAll(
        Staleness.ofErrors(
            model.filler(),
            heldOut,
            findings.stream().mapToLong(Findings::readings).sum(),
            findings.stream().mapToLong(Findings::outliers).sum()));
    warnings.addAll(Staleness.ofLongFaults(history.window()));
    return new Diagnostics(
        folded.settings(), warnings, folded.ranks(), error == null ? folded.heldOut() : error);
  }

  /** Returns a solution whose state, if it is asked for, is the updated fit. */
  private Solution updatable(Solution solution) {
    Repairs repairs = solution.repairs();
    return solution.with(
        new Repairs(
            repairs.estimate(),
            repairs.interval(),
            repairs.faults(),
            () -> {
              BlockTensor data = problem.data();
              SlidingWindow window =
                  history
                      .window()
                      .merge(
                          WindowTensors.ofSolution(data, solution, axes, recovery.firstPeriod()),
                          Math.max(1, SlidingWindow.capacity(axes)));
              return Optional.of(
                  WindowFit.of(window, axes, history, data.engine(), problem.config()));
            }));
  }

  /** Returns the series that have a reading. One pass. */
  private static BitSet observedSeries(BlockTensor data, SeriesAxes axes) {
    long[] observed =
        data.aggregate(
            block -> {
              long[] words = new long[(int) (axes.series() / Long.SIZE) + 1];
              SeriesAxes.Indices series = axes.seriesIn(block.box());
              int[] times = axes.timesIn(block.box()).offsets();
              for (int i = 0; i < series.numbers().length; i++) {
                int origin = series.offsets()[i];
                if (Arrays.stream(times)
                    .anyMatch(t -> Double.isFinite(block.cells().get(origin + t)))) {
                  words[series.numbers()[i] / Long.SIZE] |= 1L << (series.numbers()[i] % Long.SIZE);
                }
              }
              return words;
            },
            (left, right) -> {
              Arrays.setAll(left, i -> left[i] | right[i]);
              return left;
            });
    return BitSet.valueOf(observed);
  }

  private static BlockTensor constant(BlockTensor like, double value) {
    var precision = like.precision();
    return like.map(precision, block -> DenseBuffer.filled(precision, block.box().cells(), value));
  }

  /** Returns a tensor in which some series hold one value throughout. */
  private BlockTensor replace(BlockTensor tensor, BitSet series, double value) {
    if (series.isEmpty()) {
      return tensor;
    }
    SeriesAxes own = axes; // The closure must not capture this.
    return tensor.map(
        tensor.precision(),
        block -> {
          DenseBuffer cells = block.cells().copy(block.cells().precision());
          SeriesAxes.Indices present = own.seriesIn(block.box());
          int[] times = own.timesIn(block.box()).offsets();
          for (int i = 0; i < present.numbers().length; i++) {
            for (int t = 0; t < times.length && series.get(present.numbers()[i]); t++) {
              cells.set(present.offsets()[i] + times[t], value);
            }
          }
          return cells;
        });
  }
}
