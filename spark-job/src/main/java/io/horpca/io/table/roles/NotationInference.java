package io.horpca.io.table.roles;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TableOptions;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Notation;
import io.horpca.io.table.base.NumberParser;
import io.horpca.io.table.base.NumberParser.DecimalMark;
import io.horpca.io.table.base.Quantity;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.LayoutJson;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Infers the decimal mark and the unit of reading columns that are stored as text. */
final class NotationInference {
  private static final Pattern PRECIPITATION = Pattern.compile("(?i)rain|prec|prcp|snow");

  private final HeadSample head;
  private final TableWarnings warnings;

  private NotationInference(HeadSample head, TableWarnings warnings) {
    this.head = head;
    this.warnings = warnings;
  }

  /** Returns the notation of each column. A table that continues another keeps its units. */
  static List<Notation> infer(
      HeadSample head, List<Integer> columns, TableOptions options, TableWarnings warnings) {
    NotationInference inference = new NotationInference(head, warnings);
    List<List<Quantity>> samples = columns.stream().map(inference::quantities).toList();
    Character given = options.dialect().decimalCharacter();
    DecimalMark common =
        samples.stream()
            .map(NotationInference::evidentMark)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    Map<String, String> storedUnits =
        options.earlier() == null
            ? Map.of()
            : LayoutJson.readUnits(options.earlier().layout().json());
    List<Notation> notations = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      String name = head.name(columns.get(i));
      List<Quantity> sample = samples.get(i);
      DecimalMark mark =
          given == null
              ? inference.mark(name, sample, common)
              : given == ',' ? DecimalMark.COMMA : DecimalMark.POINT;
      String unit = storedUnits.getOrDefault(name, usualUnit(sample));
      if (!unit.isEmpty()) {
        warnings.add("Column %s is read in %s.".formatted(TableWarnings.quote(name), unit));
      }
      // An amount that can be a trace is also often zero.
      boolean hasTraces =
          PRECIPITATION.matcher(name).find()
              || sample.stream().anyMatch(quantity -> quantity.number().matches("0([.,]0*)?"));
      notations.add(new Notation(name, mark, unit, hasTraces));
    }
    return List.copyOf(notations);
  }

  private List<Quantity> quantities(int column) {
    return head.table().fields().get(column).kind() == Field.Kind.TEXT
        ? head.texts(column).stream().map(Quantity::of).filter(Objects::nonNull).toList()
        : List.of();
  }

  /** Returns the most frequent unit, if most values other than zero have one. */
  private static String usualUnit(List<Quantity> sample) {
    Map<String, Long> counts =
        sample.stream()
            .filter(quantity -> !quantity.unit().isEmpty() || !quantity.number().equals("0"))
            .collect(Collectors.groupingBy(Quantity::unit, TreeMap::new, Collectors.counting()));
    long bare = Objects.requireNonNullElse(counts.remove(""), 0L);
    return counts.values().stream().mapToLong(Long::longValue).sum() <= bare
        ? ""
        : counts.entrySet().stream()
            .max(Comparator.comparing(Map.Entry::getValue))
            .orElseThrow()
            .getKey();
  }

  /**
   * A column whose own values are ambiguous takes the mark of another column, or else the one that
   * the file's delimiter suggests.
   */
  private DecimalMark mark(String name, List<Quantity> sample, @Nullable DecimalMark common) {
    DecimalMark evident = evidentMark(sample);
    Optional<String> ambiguous =
        sample.stream().map(Quantity::number).filter(NumberParser::isAmbiguous).findFirst();
    if (evident != null || ambiguous.isEmpty()) {
      return evident != null ? evident : Objects.requireNonNullElse(common, DecimalMark.UNKNOWN);
    }
    boolean hasComma = ambiguous.get().contains(",");
    boolean european = head.table().suggestsDecimalComma();
    // Beside 721, the value 1,050 is more likely a thousand than one.
    require(
        common != null
            || !european
            || sample.stream().noneMatch(quantity -> quantity.number().matches("-?\\d{3}")),
        "The mark in %s in column %s could be for decimals or thousands; give the decimal mark with `decimal` '.' or `decimal` ','.",
        TableWarnings.quote(ambiguous.get()),
        TableWarnings.quote(name));
    DecimalMark mark =
        Objects.requireNonNullElse(
            common, european && hasComma ? DecimalMark.COMMA : DecimalMark.UNKNOWN);
    if (mark == DecimalMark.COMMA || hasComma || european) {
      warnings.add(
          "Read %s in column %s as %s; if that is wrong, give the decimal mark with `decimal`."
              .formatted(
                  TableWarnings.quote(ambiguous.get()),
                  TableWarnings.quote(name),
                  NumberParser.parse(ambiguous.get(), mark)));
    }
    return mark;
  }

  private static @Nullable DecimalMark evidentMark(List<Quantity> sample) {
    return sample.stream()
        .map(quantity -> NumberParser.markOf(quantity.number()))
        .filter(mark -> mark != DecimalMark.UNKNOWN)
        .findFirst()
        .orElse(null);
  }
}
