package io.horpca.pipeline;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.SourceKind;
import io.horpca.io.TensorSource;
import io.horpca.model.Algorithm;
import io.horpca.model.auto.Auto;
import io.horpca.model.background.Background;
import io.horpca.model.calibration.CalibratedAuto;
import io.horpca.model.calibration.MapsOrSeries;
import io.horpca.model.paper.Constrained;
import io.horpca.model.paper.Mixture;
import io.horpca.model.paper.Penalized;
import io.horpca.model.paper.Rpca;
import io.horpca.model.paper.Singleton;
import io.horpca.model.paper.TrMalm;
import io.horpca.model.paper.TuckerAdmm;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.pipeline.options.ModelOptions;
import io.horpca.pipeline.options.Modes;
import io.horpca.pipeline.options.RunOptions;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The registry of models. A new model is a line here, and a constant of {@code io.horpca.Model}.
 */
public final class ModelRegistry {
  private static final List<Entry> MODELS =
      List.of(
          entry("auto", "smooth warm-start window", (s, c) -> auto(c)),
          entry(
              "background",
              "mode window",
              (s, c) -> new Background(c.mode(), s.windowFrames(c.source().clips()), null)),
          entry(
              "singleton",
              "lambda weights mu",
              (s, c) -> new Singleton(s.lambda(), s.weights(), s.mu())),
          entry(
              "singleton-penalized",
              "lambda weights",
              (s, c) -> Penalized.singleton(s.lambda(), s.weights())),
          entry(
              "mixture",
              "lambda weights mu",
              (s, c) -> new Mixture(s.lambda(), s.weights(), s.mu())),
          entry(
              "mixture-penalized",
              "lambda weights",
              (s, c) -> Penalized.mixture(s.lambda(), s.weights())),
          entry("constrained", "ranks mu", (s, c) -> new Constrained(s.ranks(), s.mu())),
          entry("tucker", "ranks mu", (s, c) -> new TuckerAdmm(s.ranks(), s.mu())),
          entry("rpca", "lambda mode mu", (s, c) -> new Rpca(s.lambda(), c.mode(), s.mu())),
          entry("tr-malm", "lambda mu", (s, c) -> new TrMalm(s.lambda(), s.mu())));

  private ModelRegistry() {}

  /**
   * The user's options, and the opened input.
   *
   * @param earlier the tuning in the summary that {@code warm-start} names
   */
  public record Context(
      ModelOptions options, TensorSource source, @Nullable Map<String, Object> earlier) {
    /** Returns the mode that {@code mode} names, or else 0. */
    int mode() {
      return options.mode() == null ? 0 : Modes.resolve("`mode`", options.mode(), source.axes());
    }

    /** Returns the modes of time: the one that the user named, or else those the input knows. */
    public @Nullable Timeline time() {
      return options.smooth() == null
          ? source.timeline().orElse(null)
          : Timeline.of(Modes.resolve("`smooth`", options.smooth(), source.axes()));
    }
  }

  private record Entry(
      String name, List<String> options, BiFunction<ModelOptions, Context, Algorithm> factory) {}

  private static Entry entry(
      String name, String options, BiFunction<ModelOptions, Context, Algorithm> factory) {
    return new Entry(name, List.of(options.split(" ")), factory);
  }

  private static Algorithm auto(Context context) {
    Timeline time = context.time();
    Scaling scaling = context.source().scaling().orElse(null);
    Integer variableMode = scaling == null ? null : scaling.mode();
    Auto cold = new Auto(time, variableMode);
    Auto auto = context.earlier() == null ? cold : cold.warmStarted(context.earlier());
    // In a video, what stays for a while is content and no fault.
    boolean isSeries =
        time != null
            && context.source().kind() != SourceKind.VIDEO
            && SeriesRecovery.suits(context.source().shape(), time);
    SpaceTime grid = context.source().spaceTime().orElse(null);
    CalibratedAuto calibrated = new CalibratedAuto(auto, time, variableMode, grid);
    if (!isSeries) {
      return calibrated;
    }
    Algorithm series = new SeriesRecovery(auto, Objects.requireNonNull(time), scaling);
    return grid == null || grid.mapModes().isEmpty()
        ? series
        : new MapsOrSeries(calibrated, series, grid);
  }

  /** Refuses an option that a model cannot use, and names the models that can. */
  public static void requireUsable(ModelOptions options) {
    String model = options.name();
    List<String> usable = find(model).options();
    for (String option : options.given().keySet()) {
      require(
          usable.contains(option),
          "`model` %s cannot use `%s`. Leave it out, or choose a model that can: %s.",
          model,
          option,
          names(MODELS.stream().filter(entry -> entry.options().contains(option)).toList()));
    }
  }

  /** Returns the algorithm of the chosen model. */
  static Algorithm algorithm(Context context) {
    return find(context.options().name()).factory().apply(context.options(), context);
  }

  /** Returns a warning of the options that the first release's {@code background} had a use for. */
  static List<String> warnings(RunOptions options) {
    List<String> idle =
        Stream.concat(
                Stream.of("tolerance", "max-iterations", "svd")
                    .filter(options.execution().given()::containsKey),
                Stream.of("checkpoint-dir")
                    .filter(name -> options.checkpoints().directory() != null))
            .map(name -> "`" + name + "`")
            .toList();
    return idle.isEmpty() || !options.model().name().equals("background")
        ? List.of()
        : List.of(
            "`model` background does not iterate, and starts afresh, so it makes no use of %s."
                .formatted(String.join(" or ", idle)));
  }

  /** Returns the error for a name that no model has. */
  public static BadInputException unknown(String model) {
    return new BadInputException(
        "There is no model '%s'; use one of %s.".formatted(model, names(MODELS)));
  }

  private static Entry find(String model) {
    return MODELS.stream()
        .filter(entry -> entry.name().equals(model))
        .findFirst()
        .orElseThrow(() -> unknown(model));
  }

  private static String names(List<Entry> entries) {
    return entries.stream().map(Entry::name).collect(Collectors.joining(", "));
  }
}
