package io.horpca.io;

import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.WriterFactory;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A range of slices of another source along one mode. It does not own that source. */
record SlicedSource(TensorSource whole, int mode, long from, long to) implements TensorSource {
  SlicedSource {
    Objects.checkFromToIndex(from, to, whole.shape().size(mode));
  }

  @Override
  public Input input() {
    return whole.input();
  }

  @Override
  public String format() {
    return whole.format();
  }

  @Override
  public Shape shape() {
    long[] sizes = whole.shape().sizes();
    sizes[mode] = to - from;
    return Shape.of(sizes);
  }

  @Override
  public Precision precision() {
    return whole.precision();
  }

  @Override
  public double asStored(double value) {
    return whole.asStored(value);
  }

  @Override
  public BlockTensor read(Grid grid) {
    return readRegion(grid, new long[grid.shape().order()]);
  }

  @Override
  public BlockTensor readRegion(Grid grid, long[] origin) {
    long[] shifted = origin.clone();
    shifted[mode] += from;
    return whole.readRegion(grid, shifted);
  }

  @Override
  public ResultWriter writer(@Nullable String outputFormat, WriterFactory registry) {
    return registry.create(outputFormat == null ? "npy" : outputFormat, axes(), input().storage());
  }

  @Override
  public List<Axis> axes() {
    List<Axis> axes = new ArrayList<>(whole.axes());
    Axis axis = axes.get(mode);
    if (!axis.labels().isEmpty()) {
      axes.set(mode, new Axis(axis.name(), range(axis.labels())));
    }
    return axes;
  }

  /** A part of each period of a folded time is no longer evenly spaced. */
  @Override
  public Optional<Timeline> timeline() {
    return whole.timeline().filter(time -> mode == time.firstMode() || !time.spans(mode));
  }

  @Override
  public Optional<Scaling> scaling() {
    return whole
        .scaling()
        .map(s -> s.mode() == mode ? new Scaling(mode, range(s.centres()), range(s.scales())) : s);
  }

  @Override
  public List<String> warnings() {
    return whole.warnings();
  }

  private <T> List<T> range(List<T> bySlice) {
    return bySlice.subList((int) from, (int) to);
  }
}
