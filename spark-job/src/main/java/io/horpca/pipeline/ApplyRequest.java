package io.horpca.pipeline;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.SavedLayout;
import io.horpca.io.SourceKind;
import io.horpca.io.TensorSource;
import io.horpca.model.Algorithm;
import io.horpca.pipeline.domain.RuleResolver;
import io.horpca.pipeline.domain.Rules;
import io.horpca.pipeline.fit.FittedModel;
import io.horpca.pipeline.options.OptionMap;
import io.horpca.pipeline.options.RunOptions;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request to clean new slices with an earlier fit.
 *
 * @param fitLocation the folder that the fit was loaded from, if any
 * @param mode the mode along which the slices are new; null to infer it
 */
public record ApplyRequest(
    InputDescriptor input,
    RunOptions options,
    FittedModel fit,
    Rules fitRules,
    @Nullable String fitLocation,
    @Nullable Integer mode)
    implements RunRequest {

  /** Reads a table onto the modes of the fit's table. */
  public ApplyRequest {
    SavedLayout layout = fit.tableLayout();
    input =
        layout == null
            ? input.withScaling(fit.scaling())
            : input.withTableOptions(table -> table.onto(layout));
  }

  @Override
  public String command() {
    return "apply";
  }

  @Override
  public String modelName() {
    return command();
  }

  @Override
  public Map<String, String> solveOptions() {
    return new OptionMap().add("fit", fitLocation).add("mode", mode).toMap();
  }

  @Override
  public List<String> inputLocations() {
    return Stream.concat(input.locations().stream(), Stream.ofNullable(fitLocation)).toList();
  }

  @Override
  public Algorithm algorithm(TensorSource source, ModelRegistry.Context context) {
    require(
        source.kind() != SourceKind.TABLE || fit.tableLayout() != null,
        "The fit is of an array, so it has no labels to match a table's; give an array.");

    require(
        source.kind() != SourceKind.ARRAY
            || fit.tableLayout() != null
            || (fit.scaling() == null
                ? source.scaling().isEmpty()
                : source.scaling().isPresent() && source.axes().get(0).equals(fit.axes().get(0))),
        "`variable` must name the arrays of the fit, in the same order.");
    return fit.foldIn(source, mode);
  }

  @Override
  public boolean givesIntervals() {
    return fit.series() != null && !fit.series().neighbourhoods().isEmpty();
  }

  @Override
  public RuleResolver.Resolved rules(TensorSource source, @Nullable Rules warmStart) {
    return RuleResolver.forFit(source, input.rules(), fitRules)
        .knowing(fit.knownSlices(source, mode));
  }

  @Override
  public boolean fitsFactors() {
    return fit.isUpdatable();
  }

  @Override
  public List<Integer> ranks(Supplier<List<Integer>> ofSolution) {
    return fit.ranks();
  }
}
