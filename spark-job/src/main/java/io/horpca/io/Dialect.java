package io.horpca.io;

import static io.horpca.tensor.BadInputException.require;

import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a text file or a workbook is written. A null leaves the choice to the reader.
 *
 * @param delimiter one character, {@code tab} or {@code space}, which stands for any run of blanks
 * @param decimal a point or a comma
 * @param sheet the name of a workbook's sheet
 */
public record Dialect(@Nullable String delimiter, @Nullable String decimal, @Nullable String sheet)
    implements Serializable {
  /** Nothing given. */
  public static final Dialect DETECTED = new Dialect(null, null, null);

  private static final Map<String, String> NAMED =
      Map.of("tab", "\t", "\\t", "\t", "space", " ", "comma", ",", "semicolon", ";", "point", ".");

  /** Refuses marks that suit no file. */
  public Dialect {
    require(
        delimiter == null || spelled(delimiter).matches("[^\"\\r\\n\\p{Alnum}]"),
        "`delimiter` is '%s'; use one character such as ';', or tab, or space.",
        delimiter);
    require(
        decimal == null || spelled(decimal).matches("[.,]"),
        "`decimal` is '%s'; use '.' or ','.",
        decimal);
  }

  private static String spelled(String mark) {
    return NAMED.getOrDefault(mark, mark);
  }

  /** Returns the delimiter's character, if one is given. */
  public @Nullable Character delimiterCharacter() {
    return delimiter == null ? null : spelled(delimiter).charAt(0);
  }

  /** Returns the decimal mark's character, if one is given. */
  public @Nullable Character decimalCharacter() {
    return decimal == null ? null : spelled(decimal).charAt(0);
  }
}
