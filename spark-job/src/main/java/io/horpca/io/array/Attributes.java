package io.horpca.io.array;

import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.tensor.DenseBuffer;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The metadata attributes of an array or a file, split into strings and numbers. */
public record Attributes(Map<String, String> texts, Map<String, Numbers> numbers)
    implements Serializable {
  /** No attributes. */
  public static final Attributes NONE = new Attributes(Map.of(), Map.of());

  /** A decimal number, perhaps with the suffix by which CDL marks its type. */
  private static final Pattern NUMBER =
      Pattern.compile("(?i)([+-]?(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?|nan)[fdsbl]?");

  /**
   * The numbers of one attribute.
   *
   * @param values in the precision of their type
   */
  public record Numbers(ElementType type, DenseBuffer values) implements Serializable {
    /** Returns numbers of a floating-point type. */
    public static Numbers of(double... values) {
      return new Numbers(ElementType.FLOAT64, DenseBuffer.of(values));
    }

    /** Decodes all numbers that remain in some bytes. */
    public static Numbers decode(NumberEncoding encoding, ByteBuffer bytes) {
      return new Numbers(encoding.type(), encoding.decode(bytes));
    }
  }

  /** Returns an attribute's text; empty if it has none. */
  public String text(String name) {
    return texts.getOrDefault(name, "");
  }

  /** Returns an attribute's numbers, if it has any, whether or not they are written as text. */
  public Optional<Numbers> numeric(String name) {
    return Optional.ofNullable(numbers.get(name))
        .filter(each -> each.values.length() > 0)
        .or(() -> parse(text(name)));
  }

  private static Optional<Numbers> parse(String text) {
    List<Matcher> words =
        Pattern.compile("[\\s,;\\[\\]()]+")
            .splitAsStream(text)
            .filter(word -> !word.isEmpty())
            .map(NUMBER::matcher)
            .toList();
    if (words.isEmpty() || !words.stream().allMatch(Matcher::matches)) {
      return Optional.empty();
    }
    double[] values =
        words.stream()
            .map(word -> word.group(1))
            .mapToDouble(
                word -> word.equalsIgnoreCase("nan") ? Double.NaN : Double.parseDouble(word))
            .toArray();
    boolean integers = words.stream().allMatch(word -> word.group(1).matches("[+-]?\\d+"));
    return Optional.of(
        new Numbers(integers ? ElementType.INT64 : ElementType.FLOAT64, DenseBuffer.of(values)));
  }

  /** Returns the attributes whose names pass a test. */
  public Attributes filter(Predicate<String> isKept) {
    Attributes kept = new Attributes(new TreeMap<>(texts), new TreeMap<>(numbers));
    kept.texts.keySet().removeIf(isKept.negate());
    kept.numbers.keySet().removeIf(isKept.negate());
    return kept;
  }

  /** Returns these attributes with one set to a text. */
  public Attributes with(String name, String text) {
    Attributes changed = filter(other -> !other.equals(name));
    changed.texts.put(name, text);
    return changed;
  }

  /** Returns these attributes with one set to numbers. */
  public Attributes with(String name, Numbers values) {
    Attributes changed = filter(other -> !other.equals(name));
    changed.numbers.put(name, values);
    return changed;
  }

  /** Returns the names of those of these attributes that others lack, or give another value. */
  public List<String> differences(Attributes others) {
    Stream<String> ofNumbers =
        numbers.entrySet().stream()
            .filter(
                own -> {
                  Numbers theirs = others.numbers.get(own.getKey());
                  return theirs == null
                      || !Arrays.equals(own.getValue().values.doubles(), theirs.values.doubles());
                })
            .map(Map.Entry::getKey);
    return Stream.concat(
            ofNumbers,
            texts.keySet().stream().filter(name -> !text(name).equals(others.text(name))))
        .toList();
  }
}
