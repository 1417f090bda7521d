package io.horpca.io.table.csv;

import io.horpca.io.table.base.NumberParser;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** Writes a workbook's cells as text. A formula gives the value that was saved with it. */
final class WorkbookCells {
  /** What a number format shows literally: quoted and escaped text, colours and conditions. */
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[[^]]*]|general");

  private static final Pattern DATE_FIELD = Pattern.compile("[yd]|mmm");
  private static final Pattern TIME_FIELD = Pattern.compile("[hs]|:mm");
  private static final Pattern ZERO_PADDED = Pattern.compile("0{2,18}");

  /** Excel shows 15 digits; the rest is noise of the binary form. */
  private static final MathContext SHOWN_DIGITS = new MathContext(15);

  private WorkbookCells() {}

  static Stream<String> texts(Row row) {
    return row.stream().map(WorkbookCells::text);
  }

  private static String text(@Nullable Cell cell) {
    if (cell == null || cell.getValue() == null) {
      return cell != null && cell.getType() == CellType.ERROR
          ? Objects.requireNonNullElse(cell.getRawValue(), "")
          : "";
    }
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return cell.getValue().toString();
    }
    String format = format(cell);
    boolean hasDate = DATE_FIELD.matcher(format).find();
    boolean hasTime = TIME_FIELD.matcher(format).find();
    if ((hasDate || hasTime) && number.signum() >= 0 && number.doubleValue() < 3e6) {
      // Days as doubles resolve about a microsecond, and writers round them further.
      LocalDateTime time = cell.asDate().plusNanos(5_000_000);
      time = time.minusNanos(time.get(ChronoField.NANO_OF_SECOND) % 10_000_000);
      if (!hasDate && number.doubleValue() <= 1) {
        return number.doubleValue() == 1
            ? "24:00:00"
            : DateTimeFormatter.ISO_LOCAL_TIME.format(time);
      }
      return !hasTime && time.toLocalTime().equals(LocalTime.MIDNIGHT)
          ? time.toLocalDate().toString()
          : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
    }
    return plain(number, format);
  }

  /** Returns the letters of a cell's number format. The built-in ones have only their numbers. */
  private static String format(Cell cell) {
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String stated = cell.getDataFormatString();
    if (stated != null && id >= 164) {
      return LITERAL.matcher(stated.toLowerCase(Locale.ROOT)).replaceAll("");
    }
    if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47) || id == 32 || id == 33) {
      return "h";
    }
    boolean date = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
    return id == 22 ? "d h" : date ? "d" : "";
  }

  private static String plain(BigDecimal number, String format) {
    BigDecimal exact = number.stripTrailingZeros();
    if (Math.abs(exact.scale()) > 30) {
      return exact.toString();
    }
    String text =
        (exact.scale() > 0 ? exact.round(SHOWN_DIGITS).stripTrailingZeros() : exact)
            .toPlainString();
    if (ZERO_PADDED.matcher(format).matches() && exact.scale() <= 0 && exact.signum() >= 0) {
      return "0".repeat(Math.max(0, format.length() - text.length())) + text;
    }
    // A further zero keeps 1.234 from being taken for thousands beside text with decimal commas.
    return NumberParser.isAmbiguous(text) ? text + "0" : text;
  }
}
