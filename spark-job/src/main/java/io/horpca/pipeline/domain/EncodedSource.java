package io.horpca.pipeline.domain;

import io.horpca.io.ForwardingSource;
import io.horpca.io.SavedLayout;
import io.horpca.io.TensorSource;
import io.horpca.io.result.TensorKey;
import io.horpca.io.result.Unscaling;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Axis;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.SeriesGrid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A source as the algorithm sees it: impossible readings are missing, and each variable with a
 * {@link SeriesTransform} is replaced by its channels. Where no domain asks for either, it is the
 * source itself. It does not own that source.
 */
public final class EncodedSource extends ForwardingSource {
  /** The root mean square of the cosine, and of the sine, of a uniform angle. */
  private static final double ANGLE_SCALE = Math.sqrt(0.5);

  private final Variables variables;
  private final List<Domain> domains;
  private final BlockCodec codec;

  EncodedSource(TensorSource source, Variables variables, List<Domain> domains) {
    super(source);
    this.variables = variables;
    this.domains = List.copyOf(domains);
    int firstTimeMode = source.timeline().map(Timeline::firstMode).orElse(source.shape().order());
    boolean addsMode = variables.mode() < 0 && domains.get(0).period() != null;
    int length =
        transforms()
            ? Math.toIntExact(
                IntStream.range(firstTimeMode, source.shape().order())
                    .mapToLong(source.shape()::size)
                    .reduce(1, Math::multiplyExact))
            : 1;
    codec =
        new BlockCodec(this.domains, addsMode ? firstTimeMode : variables.mode(), addsMode, length);
  }

  /** Tells whether the algorithm sees just what the source holds. */
  public boolean isIdentity() {
    return !transforms() && domains.stream().noneMatch(Domain::excludesReadings);
  }

  boolean transforms() {
    return domains.stream().anyMatch(domain -> domain.transform() != null);
  }

  TensorSource source() {
    return source;
  }

  Variables variables() {
    return variables;
  }

  List<Domain> domains() {
    return domains;
  }

  BlockCodec codec() {
    return codec;
  }

  /** Returns the grid on which the source is read when this tensor is read on a given one. */
  Grid sourceGrid(Grid grid) {
    return transforms() ? seriesGrid(source, variables) : grid;
  }

  /** Returns the grid of a source whose blocks hold all variables and whole series. */
  static Grid seriesGrid(TensorSource source, Variables variables) {
    Timeline time = source.timeline().orElse(null);
    return SeriesGrid.keeping(
        source.shape(), mode -> mode == variables.mode() || (time != null && time.spans(mode)));
  }

  @Override
  public BlockTensor read(Grid grid) {
    if (isIdentity()) {
      return source.read(grid);
    }
    return Unscaling.invert(readings(grid), TensorKey.Kind.VALUE, scaling().orElse(null));
  }

  /** With transforms, this shuffles every cell unless the tensor is one block. */
  @Override
  public BlockTensor readings(Grid grid) {
    BlockTensor possible = possible(source.readings(sourceGrid(grid)));
    if (!transforms()) {
      return possible;
    }
    BlockCodec blockCodec = codec;
    Grid widened = codec.widen(possible.grid());
    return new BlockTensor(
            widened,
            Precision.DOUBLE,
            possible
                .perBlock()
                .mapNumbered((number, block) -> blockCodec.encode(block, widened.box(number))))
        .reblock(grid);
  }

  /** Returns readings of the source, with the impossible ones missing. */
  BlockTensor possible(BlockTensor readings) {
    Variables own = variables;
    List<Domain> ownDomains = domains;
    return readings.map(
        readings.precision(),
        block -> {
          DenseBuffer cells = block.cells().copy(block.cells().precision());
          own.forEachRun(
              block.box(),
              (variable, from, to) -> {
                for (int i = from; i < to; i++) {
                  if (ownDomains.get(variable).excludes(cells.get(i))) {
                    cells.set(i, Double.NaN);
                  }
                }
              });
          return cells;
        });
  }

  @Override
  public Shape shape() {
    return Shape.of(codec.widen(source.shape().sizes(), codec.channels()));
  }

  @Override
  public List<Axis> axes() {
    if (!transforms() || codec.mode() < 0) {
      return source.axes();
    }
    String[] labels = new String[codec.channels()];
    int[][] slices = codec.slices();
    for (int variable = 0; variable < slices.length; variable++) {
      String name = variables.names().get(variable);
      labels[variable] = domains.get(variable).increments() == null ? name : name + " (increment)";
      if (domains.get(variable).period() != null) {
        labels[variable] = name + " (cosine)";
        labels[slices[variable][1]] = name + " (sine)";
      }
    }
    List<Axis> axes = new ArrayList<>(source.axes());
    String name = codec.addsMode() ? "variable" : axes.remove(codec.mode()).name();
    axes.add(codec.mode(), new Axis(name, List.of(labels)));
    return axes;
  }

  @Override
  public Optional<Timeline> timeline() {
    int shift = codec.addsMode() ? 1 : 0;
    return source
        .timeline()
        .map(time -> new Timeline(time.firstMode() + shift, time.lastMode() + shift));
  }

  @Override
  public Optional<Scaling> scaling() {
    if (!transforms() || codec.mode() < 0) {
      return source.scaling();
    }
    List<Double> centres = new ArrayList<>(Collections.nCopies(codec.channels(), 0.0));
    List<Double> scales = new ArrayList<>(Collections.nCopies(codec.channels(), ANGLE_SCALE));
    for (int variable = 0; variable < domains.size(); variable++) {
      Domain.Increments increments = domains.get(variable).increments();
      if (domains.get(variable).period() == null) {
        Scaling own = source.scaling().orElseThrow();
        centres.set(
            variable, increments == null ? own.centres().get(variable) : increments.centre());
        scales.set(variable, increments == null ? own.scales().get(variable) : increments.scale());
      }
    }
    return Optional.of(new Scaling(codec.mode(), centres, scales));
  }

  @Override
  public Optional<SavedLayout> layout() {
    return source.layout();
  }

  @Override
  public Grid scanGrid(long cells) {
    return transforms() ? codec.widen(seriesGrid(source, variables)) : source.scanGrid(cells);
  }

  /** Leaves the source open. */
  @Override
  public void close() {}
}
