package io.horpca.io.array;

import io.horpca.io.array.store.ElementType;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The packing of satellite products that predate CF: {@code Slope} and {@code Intercept}. Some
 * producers add the intercept after the slope, some subtract it before, and some mean the result as
 * an exponent. So they are applied only where that leaves no doubt.
 */
final class SlopeAttributes {
  private static final List<String> SLOPES = List.of("Slope", "slope");
  private static final List<String> INTERCEPTS = List.of("Intercept", "intercept", "Offset");
  private static final String SCALING = "Scaling";
  private static final String EQUATION = "Scaling_Equation";

  private SlopeAttributes() {}

  /**
   * Renames them as CF does, if they are the only packing of some integers, and either the scaling
   * is declared linear or there is nothing but a slope.
   */
  static Attributes asCf(Attributes attributes, ElementType stored) {
    List<String> slopes = present(attributes, SLOPES);
    List<String> intercepts = present(attributes, INTERCEPTS);
    if (stored.kind() == 'f'
        || slopes.size() != 1
        || intercepts.size() > 1
        || !present(attributes, List.of(CfDecodedStore.SCALE, CfDecodedStore.OFFSET)).isEmpty()) {
      return attributes;
    }
    double slope = single(attributes, slopes.get(0));
    double intercept = intercepts.isEmpty() ? 0 : single(attributes, intercepts.get(0));
    boolean isLinear =
        attributes.text(SCALING).strip().equalsIgnoreCase("linear")
            || (intercept == 0
                && present(attributes, List.of(SCALING, EQUATION, "Base")).isEmpty());
    boolean changesNothing = slope == 1 && intercept == 0;
    if (!isLinear || changesNothing || slope == 0 || !Double.isFinite(slope + intercept)) {
      return attributes;
    }
    Attributes renamed =
        attributes
            .filter(name -> !slopes.contains(name) && !intercepts.contains(name))
            .filter(name -> !name.equals(SCALING) && !name.equals(EQUATION))
            .with(CfDecodedStore.SCALE, attributes.numeric(slopes.get(0)).orElseThrow());
    return intercepts.isEmpty()
        ? renamed
        : renamed.with(CfDecodedStore.OFFSET, attributes.numeric(intercepts.get(0)).orElseThrow());
  }

  /** Names those that remain, and would change the values otherwise than CF's attributes do. */
  static Optional<String> warning(Attributes attributes, String array) {
    List<String> ignored =
        Stream.concat(
                differing(attributes, SLOPES, CfDecodedStore.SCALE, 1),
                differing(attributes, INTERCEPTS, CfDecodedStore.OFFSET, 0))
            .toList();
    return ignored.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The attribute(s) %s of %s are not applied, since their meaning differs between producers. If they are packing, state it as scale_factor and add_offset."
                .formatted(String.join(" and ", ignored), array));
  }

  private static Stream<String> differing(
      Attributes attributes, List<String> names, String cfName, double neutral) {
    double applied = attributes.numeric(cfName).map(each -> each.values().get(0)).orElse(neutral);
    return names.stream()
        .filter(
            name ->
                attributes.numeric(name).stream()
                    .flatMapToDouble(each -> Arrays.stream(each.values().doubles()))
                    .anyMatch(value -> value != neutral && (float) value != (float) applied));
  }

  private static List<String> present(Attributes attributes, List<String> names) {
    return names.stream()
        .filter(name -> attributes.numeric(name).isPresent() || !attributes.text(name).isEmpty())
        .toList();
  }

  /** Returns NaN unless the attribute is one number. */
  private static double single(Attributes attributes, String name) {
    return attributes
        .numeric(name)
        .filter(each -> each.values().length() == 1)
        .map(each -> each.values().get(0))
        .orElse(Double.NaN);
  }
}
