package io.horpca.io;

import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.WriterFactory;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A source that changes the cells of another. By default it has the shape, labels and writers of
 * that source, and closes it.
 */
public abstract class ForwardingSource implements TensorSource {
  protected final TensorSource source;

  /** Wraps a source. */
  protected ForwardingSource(TensorSource source) {
    this.source = source;
  }

  @Override
  public Input input() {
    return source.input();
  }

  @Override
  public SourceKind kind() {
    return source.kind();
  }

  @Override
  public List<Clip> clips() {
    return source.clips();
  }

  @Override
  public String format() {
    return source.format();
  }

  @Override
  public Shape shape() {
    return source.shape();
  }

  @Override
  public Precision precision() {
    return source.precision();
  }

  @Override
  public Grid scanGrid(long cells) {
    return source.scanGrid(cells);
  }

  @Override
  public ResultWriter writer(@Nullable String outputFormat, WriterFactory registry) {
    return source.writer(outputFormat, registry);
  }

  @Override
  public List<Axis> axes() {
    return source.axes();
  }

  @Override
  public Optional<Timeline> timeline() {
    return source.timeline();
  }

  @Override
  public Optional<SpaceTime> spaceTime() {
    return source.spaceTime();
  }

  @Override
  public Map<String, String> units() {
    return source.units();
  }

  @Override
  public void close() {
    source.close();
  }
}
