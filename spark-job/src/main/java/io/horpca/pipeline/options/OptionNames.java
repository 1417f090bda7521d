package io.horpca.pipeline.options;

import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The names of options and of their values. A message names an option in backticks, as in {@code
 * `ranks`}, and each front end replaces that with its own spelling.
 */
public final class OptionNames {
  /** Every option of every command. Other words in backticks, such as columns, are left alone. */
  public static final Set<String> ALL =
      Set.of(
          """
          where output-table
          input missing-value mask variable modes values time time-format time-zone step period
          delimiter decimal sheet
          duplicates output outputs output-format overwrite model lambda weights ranks mode mu smooth
          warm-start window svd block-shape precision tolerance max-iterations require-convergence seed
          rank-threshold cp-rank checkpoint-dir checkpoint-every resume config fit kind shape corrupt
          magnitude observe noise bounds circular cumulative max-gap replace extend group-by
          """
              .split("\\s+"));

  private static final Pattern QUOTED = Pattern.compile("`([a-z-]+)`");

  private OptionNames() {}

  /** Returns the name of an enum constant on the command line and in {@code summary.json}. */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns an option's command-line flag. */
  public static String flag(String name) {
    return "--" + name;
  }

  /** Returns a message with the options that it names spelled as command-line flags. */
  public static String asFlags(String message) {
    return respell(message, OptionNames::flag);
  }

  /** Returns a message with each option that it names, backticks included, replaced. */
  public static String respell(String message, UnaryOperator<String> spelling) {
    return QUOTED
        .matcher(message)
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    ALL.contains(match.group(1)) ? spelling.apply(match.group(1)) : match.group()));
  }
}
