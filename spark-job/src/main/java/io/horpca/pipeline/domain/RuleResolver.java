package io.horpca.pipeline.domain;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TensorSource;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.infer.VariableScale;
import io.horpca.pipeline.options.RuleOptions;
import io.horpca.stats.Descriptive;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Resolves the rules of a run from the user's options, those of an earlier run, and the readings.
 */
public final class RuleResolver {
  /** Names such as wind_dir, WindDirection, wd, heading and wave_direction_deg. */
  private static final Pattern ANGLE_NAME =
      Pattern.compile(
          "(?i)(wind|wave|swell|current|gust).{0,8}(dir|deg)|direction|bearing|heading|azimuth|(?<![a-z])(wd|wdir|wdr|drct)(?![a-z])");

  /** The share of an angle's readings, at each end, that may be error codes. */
  private static final double ERROR_CODES = 0.02;

  private final TensorSource source;
  private final RuleOptions options;
  private final Variables variables;
  private final List<Domain> domains;
  private final List<String> guessed = new ArrayList<>();

  /**
   * The rules of a run, and its input as the algorithm sees it.
   *
   * @param guessedAngles the variables that were taken for angles without being named
   * @param fitted whether the domains are those of a fit, so that new readings cannot change the
   *     range of an angle
   * @param known for each mode, the slices of which a fit had readings; empty without a fit
   */
  public record Resolved(
      Rules rules,
      EncodedSource encoded,
      List<String> guessedAngles,
      boolean fitted,
      List<BitSet> known) {
    /** Returns these rules for an input of which a fit knows some slices. */
    public Resolved knowing(List<BitSet> slices) {
      return new Resolved(rules, encoded, guessedAngles, fitted, slices);
    }

    /** Returns the warnings about the rules. */
    public List<String> warnings() {
      return guessedAngles.isEmpty()
          ? List.of()
          : List.of(
              "Guessed from the table: `circular` %s. Give this option to confirm it, or `circular` none."
                  .formatted(String.join(",", guessedAngles)));
    }
  }

  private RuleResolver(TensorSource source, RuleOptions options, Function<String, Domain> start) {
    this.source = source;
    this.options = options;
    variables = Variables.of(source);
    domains = new ArrayList<>(variables.names().stream().map(start).toList());
    boolean isTable = source.rows().isPresent();
    require(
        isTable || (options.angles().isEmpty() && options.cumulative().isEmpty()),
        "`circular` and `cumulative` name columns, and the input is no table; leave them out.");
    boolean hasSeries = isTable && source.timeline().isPresent();
    require(
        hasSeries || source.spaceTime().isPresent() || !"none".equals(options.extend()),
        "`extend` none is for a table or a grid with time; leave it out.");
    require(
        hasSeries || options.cumulative().isEmpty(),
        "`cumulative` needs a table with time; name its column with `time`.");
  }

  /**
   * Resolves the rules of {@code recover}. It takes a pass for any angles to guess, and one for any
   * running totals.
   *
   * @param earlier those of a warm start, whose angles and totals stay, since its tuning is theirs
   * @param mayAddMode false if other options count the input's modes, to which a guess must not add
   */
  public static Resolved forRecovery(
      TensorSource source, RuleOptions options, @Nullable Rules earlier, boolean mayAddMode) {
    RuleResolver resolver =
        new RuleResolver(
            source,
            options,
            name -> {
              Domain known =
                  earlier == null
                      ? Domain.UNSTATED
                      : earlier.variables().getOrDefault(name, Domain.UNSTATED);
              return known.withBounds(null, null).withSigned(false);
            });
    resolver.stateTransforms();
    resolver.stateBounds();
    if (earlier == null
        && options.circular().isEmpty()
        && source.rows().isPresent()
        && (mayAddMode || resolver.variables.mode() >= 0)) {
      resolver.guessAngles();
    }
    resolver.measureIncrements();
    return resolver.resolved(Rules.NONE, false);
  }

  /**
   * Resolves the rules of {@code apply}, in which the options override the fit's. It takes no pass.
   */
  public static Resolved forFit(TensorSource source, RuleOptions options, Rules fit) {
    // A fit that stores no domains does not tell which variables can be negative.
    RuleResolver resolver =
        new RuleResolver(
            source,
            options,
            name -> fit.variables().getOrDefault(name, Domain.UNSTATED.withSigned(true)));
    List<Domain> fitted = List.copyOf(resolver.domains);
    resolver.stateTransforms();
    require(
        resolver.domains.equals(fitted),
        "`circular` or `cumulative` differs from the fit's; leave them out, or run recover with them.");
    resolver.stateBounds();
    return resolver.resolved(fit, true);
  }

  private Resolved resolved(Rules defaults, boolean fitted) {
    for (int variable = 0; variable < domains.size(); variable++) {
      Domain domain = domains.get(variable);
      require(
          domain.period() == null
              || (domain.increments() == null && domain.lower() == null && domain.upper() == null),
          "%s is `circular`, so it can have no `bounds` and cannot be `cumulative`; keep one of these.",
          TableWarnings.quote(variables.names().get(variable)));
    }
    Rules rules =
        new Rules(
            Map.of(),
            options.maxGap() == null ? defaults.maxGap() : options.maxGap(),
            options.replace() == null ? defaults.keepsOutliers() : options.replace().equals("gaps"),
            options.extend() == null ? defaults.extendsSeries() : options.extend().equals("all"));
    return new Resolved(
        rules.withDomains(variables.names(), domains),
        new EncodedSource(source, variables, domains),
        List.copyOf(guessed),
        fitted,
        List.of());
  }

  /**
   * A list that is given replaces the earlier one. The increments of a new total are measured
   * later.
   */
  private void stateTransforms() {
    if (!options.circular().isEmpty()) {
      domains.replaceAll(domain -> domain.withPeriod(null));
      for (RuleOptions.Angle angle : options.angles()) {
        change(
            variables.find("`circular`", angle.variable()),
            domain -> domain.withPeriod(angle.period()));
      }
    }
    if (!options.cumulative().isEmpty()) {
      List<Integer> totals =
          options.cumulative().stream().map(name -> variables.find("`cumulative`", name)).toList();
      for (int variable = 0; variable < domains.size(); variable++) {
        boolean isTotal = totals.contains(variable);
        change(
            variable,
            domain ->
                domain.withIncrements(
                    isTotal
                        ? Objects.requireNonNullElse(
                            domain.increments(), new Domain.Increments(0, 1))
                        : null));
      }
    }
  }

  private void stateBounds() {
    for (RuleOptions.Range range : options.ranges()) {
      String name = range.variable();
      UnaryOperator<Domain> bounded =
          domain -> domain.withBounds(stored(range.lower()), stored(range.upper()));
      if (name == null || name.equals(source.input().options().variable())) {
        domains.replaceAll(bounded);
      } else {
        change(variables.find("`bounds`", name), bounded);
      }
    }
  }

  /** A float32 reading of 0.1 must not exceed the bound 0.1. */
  private @Nullable Double stored(@Nullable Double bound) {
    return bound == null || source.precision() == Precision.DOUBLE
        ? bound
        : Double.valueOf(bound.floatValue());
  }

  /**
   * An angle has such a name, and readings in degrees that span over half a turn. A narrower one
   * never wraps.
   */
  private void guessAngles() {
    BitSet named =
        matching(
            variable ->
                domains.get(variable).equals(Domain.UNSTATED)
                    && ANGLE_NAME.matcher(variables.names().get(variable)).find());
    if (named.isEmpty()) {
      return;
    }
    double[][] samples =
        variables.sample(source.readings(EncodedSource.seriesGrid(source, variables)), named);
    double turn = RuleOptions.DEGREES;
    named.stream()
        .filter(variable -> samples[variable].length > 0)
        .forEach(
            variable -> {
              double low = Descriptive.quantileOfSorted(samples[variable], ERROR_CODES);
              double high = Descriptive.quantileOfSorted(samples[variable], 1 - ERROR_CODES);
              if (high - low > turn / 2
                  && (low >= 0 ? high <= turn : low >= -turn / 2 && high <= turn / 2)) {
                change(variable, domain -> domain.withPeriod(turn));
                guessed.add(variables.names().get(variable));
              }
            });
  }

  /** A lone variable is not standardized, and neither are its increments. */
  private void measureIncrements() {
    BitSet totals = matching(variable -> domains.get(variable).increments() != null);
    if (totals.isEmpty() || variables.mode() < 0) {
      return;
    }
    EncodedSource encoded = new EncodedSource(source, variables, domains);
    Grid grid = encoded.codec().widen(EncodedSource.seriesGrid(source, variables));
    double[][] samples = Variables.of(encoded).sample(encoded.readings(grid), totals);
    totals.stream()
        .forEach(
            variable -> {
              VariableScale measured = VariableScale.of(samples[variable]);
              change(
                  variable,
                  domain ->
                      domain.withIncrements(
                          new Domain.Increments(measured.centre(), measured.scale())));
            });
  }

  private BitSet matching(IntPredicate test) {
    BitSet matching = new BitSet();
    IntStream.range(0, domains.size()).filter(test).forEach(matching::set);
    return matching;
  }

  private void change(int variable, UnaryOperator<Domain> change) {
    domains.set(variable, change.apply(domains.get(variable)));
  }
}
