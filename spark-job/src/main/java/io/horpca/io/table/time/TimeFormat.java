package io.horpca.io.table.time;

import io.horpca.tensor.BadInputException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * How the values of a time column are parsed. Values of a date or time type need no format.
 *
 * @param name one of the constants here, a {@link DateOrder}, a unit such as {@code epoch-seconds},
 *     or a pattern of {@link DateTimeFormatter}
 * @param zone the zone of times without an offset
 */
public record TimeFormat(String name, TimeKind kind, ZoneId zone) implements Serializable {
  /** Text whose year comes first or whose month is named. */
  public static final String TEXT = "text";

  /** A spreadsheet's serial days. */
  public static final String SPREADSHEET = "spreadsheet";

  /** What {@link #parser} returns for a value that is not a valid time. */
  public static final long UNPARSEABLE = Long.MIN_VALUE;

  private static final String NUMBER = "number";
  private static final long SPREADSHEET_DAY_OF_1970 = 25_569;

  /** Keeps the difference of any two times within a {@code long}. */
  private static final long MAX_ABS_TIME = 1L << 61;

  /** The power of ten that turns each unit into microseconds, or millionths. */
  private static final Map<String, Integer> DECIMAL_SHIFTS =
      Map.of(
          NUMBER, 6, "epoch-seconds", 6, "epoch-millis", 3, "epoch-micros", 0, "epoch-nanos", -3);

  /**
   * Infers the format from a column's first values and the user's options. If {@link #needsOrder},
   * the caller must still determine the {@link DateOrder}.
   */
  public static TimeFormat of(List<Object> sample, @Nullable String name, @Nullable ZoneId zone) {
    String format = name == null ? inferName(sample) : name;
    TimeKind kind = kind(format, sample);
    if (zone != null && kind == TimeKind.LOCAL) {
      kind = TimeKind.INSTANT;
    }
    return new TimeFormat(
        format, kind, zone != null && kind == TimeKind.INSTANT ? zone : ZoneOffset.UTC);
  }

  /** Parses the option {@code time-zone}. */
  public static ZoneId zone(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw new BadInputException(
          "`time-zone` '%s' is unknown; use a name such as Europe/Rome or UTC, or an offset such as +01:00."
              .formatted(name),
          e);
    }
  }

  /**
   * Tells whether plain numbers in this range could be a spreadsheet's serial dates from 1970 on.
   */
  public boolean mayBeSpreadsheet(long earliest, long latest) {
    return kind == TimeKind.NUMBER
        && earliest >= SPREADSHEET_DAY_OF_1970 * TimeSpan.SECOND
        && latest < 3 * SPREADSHEET_DAY_OF_1970 * TimeSpan.SECOND;
  }

  /** Tells whether the times are Unix epoch timestamps. */
  public boolean isEpochTime() {
    return name.startsWith("epoch-");
  }

  /** Tells whether some of the values cannot be read until the order of day and month is known. */
  public boolean needsOrder(List<Object> sample) {
    return name.equals(TEXT) && texts(sample).stream().anyMatch(DateTimeText::needsOrder);
  }

  /**
   * Infers the format's name. The magnitude of an epoch timestamp gives its unit, for dates from
   * 1973 to 5138.
   */
  private static String inferName(List<Object> sample) {
    double[] numbers =
        sample.stream()
            .flatMap(value -> decimal(value).stream())
            .mapToDouble(BigDecimal::doubleValue)
            .sorted()
            .toArray();
    long dates = sample.stream().filter(value -> DateTimeText.isDate(value.toString())).count();
    if (2 * numbers.length <= sample.size() || dates >= numbers.length) {
      return TEXT;
    }
    double median = numbers[numbers.length / 2];
    if (median < 1e8) {
      return NUMBER;
    }
    if (median < 1e14) {
      return median < 1e11 ? "epoch-seconds" : "epoch-millis";
    }
    return median < 1e17 ? "epoch-micros" : "epoch-nanos";
  }

  private static TimeKind kind(String format, List<Object> sample) {
    if (sample.stream().anyMatch(Instant.class::isInstance)) {
      return TimeKind.INSTANT;
    }
    if (DECIMAL_SHIFTS.containsKey(format)) {
      return format.equals(NUMBER) ? TimeKind.NUMBER : TimeKind.INSTANT;
    }
    if (format.equals(SPREADSHEET)) {
      return TimeKind.LOCAL;
    }
    if (isText(format)) {
      List<DateTimeText> texts = texts(sample);
      boolean dates = !texts.isEmpty() && texts.stream().noneMatch(DateTimeText::hasTimeOfDay);
      TimeKind unzoned = dates ? TimeKind.DATE : TimeKind.LOCAL;
      return texts.stream().anyMatch(DateTimeText::hasOffset) ? TimeKind.INSTANT : unzoned;
    }
    formatter(format);
    String letters = format.replaceAll("'[^']*'", "");
    TimeKind unzoned = letters.matches(".*[HhKk].*") ? TimeKind.LOCAL : TimeKind.DATE;
    return letters.matches(".*[XxZzVO].*") ? TimeKind.INSTANT : unzoned;
  }

  /** Tells whether a format is one of those that {@link DateTimeText} reads. */
  public static boolean isText(String format) {
    return format.equals(TEXT) || DateOrder.named(format).isPresent();
  }

  private static List<DateTimeText> texts(List<Object> sample) {
    return sample.stream()
        .map(v -> DateTimeText.of(v.toString()))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Returns the function from a value to its time, or to {@link #UNPARSEABLE}. */
  public ToLongFunction<Object> parser() {
    ToLongFunction<Object> untyped = untypedParser();
    return value -> {
      try {
        long time = typed(value, untyped);
        return time > -MAX_ABS_TIME && time < MAX_ABS_TIME ? time : UNPARSEABLE;
      } catch (DateTimeException | ArithmeticException e) {
        return UNPARSEABLE;
      }
    };
  }

  private long typed(Object value, ToLongFunction<Object> otherwise) {
    if (value instanceof Instant instant) {
      return TimeKind.micros(instant);
    }
    if (value instanceof LocalDateTime local) {
      return TimeKind.micros(local, zone);
    }
    return value instanceof LocalDate date
        ? TimeKind.micros(date.atStartOfDay(), zone)
        : otherwise.applyAsLong(value);
  }

  private ToLongFunction<Object> untypedParser() {
    Integer shift = DECIMAL_SHIFTS.get(name);
    if (shift != null) {
      return value ->
          decimal(value).map(n -> roundToLong(n.movePointRight(shift))).orElse(UNPARSEABLE);
    }
    if (name.equals(SPREADSHEET)) {
      return value -> decimal(value).map(this::fromSpreadsheet).orElse(UNPARSEABLE);
    }
    if (isText(name)) {
      DateOrder order = DateOrder.named(name).orElse(DateOrder.DAY_FIRST);
      return value -> {
        DateTimeText text = DateTimeText.of(value.toString());
        return text == null || (name.equals(TEXT) && text.needsOrder())
            ? UNPARSEABLE
            : text.time(order, zone);
      };
    }
    DateTimeFormatter formatter = formatter(name);
    return value -> fromFields(formatter.parse(value.toString().strip()));
  }

  private long fromSpreadsheet(BigDecimal days) {
    long seconds =
        roundToLong(days.multiply(new BigDecimal(86_400))) - SPREADSHEET_DAY_OF_1970 * 86_400;
    return TimeKind.micros(LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC), zone);
  }

  private long fromFields(TemporalAccessor fields) {
    LocalTime timeOfDay = fields.query(TemporalQueries.localTime());
    if (timeOfDay == null && fields.isSupported(ChronoField.HOUR_OF_AMPM)) {
      return UNPARSEABLE; // The pattern has hh without a: morning or afternoon is unknown.
    }
    LocalDate date =
        fields.isSupported(ChronoField.DAY_OF_MONTH)
            ? LocalDate.from(fields)
            : LocalDate.of(fields.get(ChronoField.YEAR), month(fields), 1);
    return TimeKind.micros(
        date.atTime(Objects.requireNonNullElse(timeOfDay, LocalTime.MIDNIGHT)),
        Objects.requireNonNullElse(fields.query(TemporalQueries.zone()), zone));
  }

  private static int month(TemporalAccessor fields) {
    return fields.isSupported(ChronoField.MONTH_OF_YEAR)
        ? fields.get(ChronoField.MONTH_OF_YEAR)
        : 1;
  }

  private static DateTimeFormatter formatter(String pattern) {
    try {
      if (pattern.contains("%")) {
        throw new IllegalArgumentException("A strftime pattern");
      }
      return new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .appendPattern(pattern)
          .parseDefaulting(ChronoField.ERA, 1)
          .toFormatter(Locale.ENGLISH)
          .withResolverStyle(ResolverStyle.STRICT);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          ("`time-format` '%s' is unknown; use day-first, month-first, year-first, epoch-seconds, epoch-millis,"
                  + " epoch-micros, epoch-nanos, spreadsheet, number, or a pattern such as"
                  + " 'dd/MM/yyyy HH:mm'.")
              .formatted(pattern),
          e);
    }
  }

  private static long roundToLong(BigDecimal number) {
    return number.setScale(0, RoundingMode.HALF_UP).longValueExact();
  }

  private static Optional<BigDecimal> decimal(Object value) {
    if (value instanceof Long || value instanceof Integer) {
      return Optional.of(BigDecimal.valueOf(((Number) value).longValue()));
    }
    try {
      BigDecimal number = new BigDecimal(value.toString().strip().replace(',', '.'));
      return Math.abs(number.scale()) < 40 ? Optional.of(number) : Optional.empty();
    } catch (NumberFormatException e) {
      return Optional.empty();
    }
  }
}
