package io.horpca.model.background;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.decompose.HosvdResult;
import io.horpca.decompose.RankRule;
import io.horpca.model.Algorithm;
import io.horpca.model.FittedState;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.background.mask.Event;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import io.horpca.model.background.scene.Scene;
import io.horpca.model.background.scene.SceneFit;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Windows;
import io.horpca.tensor.Workload;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Background subtraction for a fixed camera, on a tensor. It is not from the paper. {@link
 * SceneFit} fits each window's scene to a sample of its frames, and every frame is then separated
 * on its own.
 *
 * <p>It makes one pass for the samples and one to separate. It shuffles the samples to their
 * windows and the scenes to their blocks, and the cells only if the grid partitions a frame. The
 * driver receives the boxes of the objects.
 *
 * @param window the user's number of frames in a window, if any
 * @param fit an earlier fit to separate all frames under; null to fit them
 */
public record Background(int timeMode, @Nullable Long window, @Nullable BackgroundFit fit)
    implements Algorithm {
  /** There is no iteration to report. */
  public static final ConvergenceTrace TRACE =
      new ConvergenceTrace(true, 0, null, List.of(), Map.of());

  /** The setting that repeats the Tucker rank of time, where the factors are computed. */
  public static final String TEMPORAL_RANK = "temporalRank";

  /** What a solution holds beside its tensors. */
  public record State(BackgroundFit fit, List<Event> events) implements FittedState {}

  private record WindowScenes(int window, List<Scene> scenes) implements Serializable {}

  /** Returns the size of a tensor's frames. */
  public FrameSize frameSize(Shape shape) {
    return new VideoAxes(shape, timeMode).frameSize();
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    VideoAxes axes = new VideoAxes(shape, timeMode);
    if (fit == null) {
      require(
          axes.frames() > 1,
          "Mode %d of the tensor (%s) has one frame; give the mode of the frames with `mode`.",
          timeMode,
          shape);
      require(
          window == null || window >= FrameWindows.MIN_GIVEN_WINDOW,
          "`window` is %d frame(s), too few to tell a background in; use %d or more.",
          window,
          FrameWindows.MIN_GIVEN_WINDOW);
    } else {
      require(
          fit.size().equals(axes.frameSize()),
          "The fit is of frames of %s, and the input (%s) has %s; give later frames of the same camera.",
          fit.size(),
          shape,
          axes.frameSize());
    }
    // There is no iteration state. A task holds a block's background and foreground.
    return new Workload(List.of(), axes.frameModes(), data.bytes(), data.bytes() / 2);
  }

  @Override
  public Solution solve(Problem problem) {
    VideoAxes axes = new VideoAxes(problem.data().shape(), timeMode);
    Grid grid = problem.data().grid();
    BlockTensor data = problem.data().reblock(axes.frameGrid(grid));
    Units units = fit == null ? Units.of(problem.stats()) : fit.units();
    double observed = problem.stats().observedFraction();
    FrameWindows plan =
        FrameWindows.of(axes.frames(), axes.frameSize(), observed, window, problem.config().seed());
    PerBlock<SeparatedBlock> parts =
        (fit == null
                ? fitAndSeparate(data, axes, units, plan, observed)
                : separate(data, axes, fit))
            .cache("horpca background");
    try {
      Activity activity = new Activity(axes.frames(), axes.frameSize());
      parts
          .collect(SeparatedBlock::stats)
          .forEach(part -> activity.add(part.frames(), part.scenes()));
      Precision precision = problem.config().precision();
      PerBlock<Block> lowRank = parts.map(part -> part.background(precision));
      PerBlock<Block> sparse =
          data.perBlock().zip(parts, (block, part) -> part.foreground(block, precision));
      return new Solution(
              new BlockTensor(data.grid(), precision, lowRank).reblock(grid),
              new BlockTensor(data.grid(), precision, sparse).reblock(grid),
              TRACE,
              activity.diagnostics(timeMode, units, fit == null ? plan.windows().count() : 1),
              parts::uncache)
          .with(new Repairs(null, null, null, () -> Optional.of(state(parts, units, activity))));
    } catch (Throwable e) {
      parts.uncache();
      throw e;
    }
  }

  /** Returns the HOSVD of a solution's background, from one pass that shuffles no cell. */
  public HosvdResult decompose(BlockTensor background, RankRule rule) {
    VideoAxes axes = new VideoAxes(background.shape(), timeMode);
    return background
        .reblock(axes.frameGrid(background.grid()))
        .aggregate(
            block ->
                TemporalBasis.of(
                    IntStream.range(0, block.box().extent(axes.timeMode()))
                        .mapToObj(frame -> axes.frame(block, frame, Units.IDENTITY))
                        .toList(),
                    axes.frameSize()),
            TemporalBasis::followedBy)
        .decompose(background.engine(), axes.shape(), timeMode, rule);
  }

  private State state(PerBlock<SeparatedBlock> parts, Units units, Activity activity) {
    List<Scene> last =
        parts
            .records()
            .flatMap(
                part ->
                    part.first() + part.frames().size() == part.axes().frames()
                        ? part.scenes()
                        : List.<Scene>of())
            .collect();
    return new State(new BackgroundFit(timeMode, units, List.copyOf(last)), activity.events());
  }

  private static PerBlock<SeparatedBlock> separate(
      BlockTensor data, VideoAxes axes, BackgroundFit fit) {
    Engine.Shared<BackgroundFit> shared = data.engine().share(fit);
    return data.perBlock()
        .map(
            block ->
                SeparatedBlock.of(
                    axes, shared.value().units(), block, frame -> shared.value().scenes()));
  }

  private static PerBlock<SeparatedBlock> fitAndSeparate(
      BlockTensor data, VideoAxes axes, Units units, FrameWindows plan, double observed) {
    Windows windows = plan.windows();
    Grid grid = data.grid();
    PerBlock<List<Scene>> scenes =
        data.engine()
            .numbers(windows.count(), windows.count())
            .receive(
                data.perBlock().send((number, block) -> samplesIn(block, axes, plan)),
                (number, frames) -> fitScenes(frames, axes, units, observed));
    return data.perBlock()
        .receive(
            scenes.send(
                (number, own) -> toBlocks(new WindowScenes(number, own), axes, windows, grid)),
            (block, received) -> {
              Map<Integer, List<Scene>> byWindow = new HashMap<>();
              received.forEach(each -> byWindow.put(each.window(), each.scenes()));
              return SeparatedBlock.of(
                  axes,
                  units,
                  block,
                  frame -> Objects.requireNonNull(byWindow.get(windows.owner(frame))));
            });
  }

  private static List<Tuple2<Integer, Block>> samplesIn(
      Block block, VideoAxes axes, FrameWindows plan) {
    long start = block.box().start(axes.timeMode());
    long end = block.box().end(axes.timeMode());
    Windows windows = plan.windows();
    List<Tuple2<Integer, Block>> samples = new ArrayList<>();
    int last = Math.min(windows.count() - 1, windows.owner(end - 1) + 1);
    for (int window = Math.max(0, windows.owner(start) - 1); window <= last; window++) {
      for (long frame : plan.sample(window)) {
        if (frame >= start && frame < end) {
          samples.add(new Tuple2<>(window, block.crop(axes.box(frame, 1))));
        }
      }
    }
    return samples;
  }

  private static List<Scene> fitScenes(
      List<Block> frames, VideoAxes axes, Units units, double observed) {
    List<Pixels> sample =
        frames.stream()
            .sorted(Comparator.comparingLong(frame -> frame.box().start(axes.timeMode())))
            .map(frame -> axes.frame(frame, 0, units))
            .toList();
    return SceneFit.of(sample, axes.frameSize(), observed);
  }

  private static List<Tuple2<Integer, WindowScenes>> toBlocks(
      WindowScenes scenes, VideoAxes axes, Windows windows, Grid grid) {
    long length = grid.blockShape()[axes.timeMode()];
    return IntStream.rangeClosed(
            (int) (windows.coreStart(scenes.window()) / length),
            (int) ((windows.coreEnd(scenes.window()) - 1) / length))
        .mapToObj(block -> new Tuple2<>(block, scenes))
        .toList();
  }
}
