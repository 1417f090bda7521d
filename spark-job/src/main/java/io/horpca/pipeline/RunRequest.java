package io.horpca.pipeline;

import io.horpca.io.TensorSource;
import io.horpca.io.fs.Secrets;
import io.horpca.model.Algorithm;
import io.horpca.pipeline.domain.RuleResolver;
import io.horpca.pipeline.domain.Rules;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.options.RunOptions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a run is asked to do. There is one implementation for each command. */
public sealed interface RunRequest permits RecoverRequest, ApplyRequest {
  /** Returns the input. */
  InputDescriptor input();

  /** Returns the options. */
  RunOptions options();

  /** Returns the name of the command. */
  String command();

  /** Returns the model's name in {@code summary.json}. */
  String modelName();

  /** Returns the options, by name, that determine the solution of a given input. */
  Map<String, String> solveOptions();

  /** Returns the locations that the run reads, which its output must not overwrite. */
  List<String> inputLocations();

  /** Returns the algorithm for the opened input, or refuses that input. */
  Algorithm algorithm(TensorSource source, ModelRegistry.Context context);

  /** Tells whether the run can give a fit: a new one, or an update of the one that it applies. */
  boolean fitsFactors();

  /** Tells whether the run calibrates prediction intervals. */
  boolean givesIntervals();

  /** Resolves the rules for the opened input, given those of a warm start, if there is one. */
  RuleResolver.Resolved rules(TensorSource source, @Nullable Rules warmStart);

  /** Returns the Tucker ranks to report, given a way to compute those of the solution. */
  List<Integer> ranks(Supplier<List<Integer>> ofSolution);

  /** Returns the options that repeat the run, by name, with secrets redacted. */
  default Map<String, String> givenOptions() {
    Secrets secrets = input().engine().context().map(Secrets::of).orElse(Secrets.NONE);
    Map<String, String> given = new LinkedHashMap<>(input().given());
    given.putAll(solveOptions());
    given.putAll(options().decomposition().given());
    given.replaceAll((name, value) -> secrets.redact(value));
    return given;
  }

  /** Returns the arguments of {@code submit.sh} that repeat the run; none if it has no file. */
  default List<String> commandLine() {
    List<String> words = new ArrayList<>(List.of(command()));
    givenOptions().forEach((name, value) -> words.addAll(List.of(OptionNames.flag(name), value)));
    words.addAll(List.of(OptionNames.flag("output"), "DIR"));
    return input().isStored() ? words : List.of();
  }

  /** Starts a phase, and announces it to the listener and the Spark UI. */
  default Phase begin(String name) {
    options().listener().phaseStarted(name);
    return new Phase(input().engine(), name);
  }
}
