package io.horpca.io.video;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Clip;
import io.horpca.io.Input;
import io.horpca.io.SourceKind;
import io.horpca.io.TensorSource;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.WriterFactory;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Opened videos or images. As a tensor it is one recording; several cameras can only be streamed.
 *
 * @param recordings one for each camera that has a readable clip
 * @param failedCameras why each of the others has none, by name
 */
public record FrameSource(
    Input input, List<Recording> recordings, Map<String, String> failedCameras)
    implements TensorSource {
  FrameSource(Input input, Recording recording) {
    this(input, List.of(recording), Map.of());
  }

  /** Refuses {@code variable}, which does not apply to video. */
  static void requireNoVariable(Input input) {
    require(
        input.options().variable() == null,
        "%s holds frames, not named arrays; leave out `variable`.",
        input.location());
  }

  /** Tells whether the input has a folder for each of several cameras. */
  public boolean hasCameras() {
    return !first().camera().isEmpty();
  }

  private Recording first() {
    return recordings.get(0);
  }

  @Override
  public SourceKind kind() {
    return SourceKind.VIDEO;
  }

  @Override
  public String format() {
    return first().stems().isEmpty() ? "video" : "frames";
  }

  @Override
  public Shape shape() {
    return first().shape();
  }

  @Override
  public Precision precision() {
    return Precision.SINGLE;
  }

  @Override
  public BlockTensor read(Grid grid) {
    require(
        !hasCameras(),
        "%s holds several cameras, which only recover with `model` background takes, into videos, PNG frames or events, and without `mask` or `missing-value`. Else give one camera's folder.",
        input.location());
    return first().frames().read(input, grid);
  }

  @Override
  public List<Axis> axes() {
    return first().axes();
  }

  @Override
  public Optional<Timeline> timeline() {
    return Optional.of(Timeline.of(0));
  }

  @Override
  public List<Clip> clips() {
    return first().clips();
  }

  @Override
  public List<String> warnings() {
    return hasCameras() ? List.of() : first().warnings();
  }

  @Override
  public ResultWriter writer(@Nullable String outputFormat, WriterFactory registry) {
    if (outputFormat == null && !first().hasWhiteLevel()) {
      ResultWriter zarr = writer("zarr", registry);
      String note = "The frames are signed or floating-point, so the results are Zarr.";
      return (result, parts, folder) ->
          Stream.concat(Stream.of(note), zarr.write(result, parts, folder).stream()).toList();
    }
    return outputFormat == null || Recording.FRAME_FORMATS.contains(outputFormat)
        ? first().writer(outputFormat, input.storage())
        : registry.create(outputFormat, axes(), input.storage());
  }
}
