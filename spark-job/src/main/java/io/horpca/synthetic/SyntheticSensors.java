package io.horpca.synthetic;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.linalg.Hashing;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import org.apache.hadoop.fs.Path;

/**
 * A synthetic table of hourly weather at a few stations. They share a daily cycle and slow weather
 * fronts, and have the faults of real data: noise, missing values, spikes, an error code, an outage
 * of one station, a stuck thermometer and a hygrometer that reads too high for a while. The rates
 * of the faults are arbitrary, and high enough that the table has some of each.
 */
public final class SyntheticSensors {
  private static final List<String> STATIONS =
      List.of("airport", "harbour", "hilltop", "old town", "orchard", "reservoir");
  private static final LocalDateTime START = LocalDateTime.of(2024, 5, 6, 0, 0);
  private static final int HOURS = 14 * 24;
  private static final double MISSING_FRACTION = 0.04;
  private static final double SPIKE_FRACTION = 0.006;
  private static final double ERROR_CODE_FRACTION = 0.001;
  private static final double ERROR_CODE = 9999;
  private static final int OUTAGE_HOURS = 20;
  private static final int STUCK_HOURS = 36;
  private static final int SHIFT_HOURS = 27;
  private static final double SHIFT = 14;

  /** The episodes start within so many hours after the second, the seventh and the tenth day. */
  private static final int START_HOURS = 36;

  private static final List<Variable> VARIABLES =
      List.of(
          new Variable("temperature", 15, 5, 3, 0.2),
          new Variable("humidity", 62, -13, -6, 0.8),
          new Variable("pressure", 101_300, -60, 650, 12));

  private SyntheticSensors() {}

  /** A reading is its mean, plus the daily cycle and the fronts in these amounts, plus noise. */
  private record Variable(String name, double mean, double daily, double fronts, double noise) {
    double amplitude() {
      return Math.hypot(daily, fronts);
    }
  }

  /** Writes the table as a CSV file of about 100 KB. One seed always gives the same file. */
  public static void write(Path file, HadoopStorage storage, long seed) throws IOException {
    StringBuilder text = new StringBuilder("station,time");
    VARIABLES.forEach(variable -> text.append(',').append(variable.name()));
    int outage = start(seed, 2);
    for (int hour = 0; hour < HOURS; hour++) {
      for (int station = 0; station < STATIONS.size(); station++) {
        if (station != 1 || hour < outage || hour >= outage + OUTAGE_HOURS) {
          text.append('\n')
              .append(STATIONS.get(station))
              .append(',')
              .append(START.plusHours(hour))
              .append(":00Z");
          for (int variable = 0; variable < VARIABLES.size(); variable++) {
            text.append(',').append(reading(seed, station, variable, hour));
          }
        }
      }
    }
    StoredFile.at(storage, file)
        .write(text.append('\n').toString().getBytes(StandardCharsets.UTF_8));
  }

  /** Returns the first hour of the episode that follows a day. */
  private static int start(long seed, int day) {
    return 24 * day + (int) (Hashing.uniform(Hashing.mix(seed, -1), day) * START_HOURS);
  }

  private static String reading(long seed, int station, int index, int hour) {
    long seriesSeed = Hashing.mix(seed, (long) station * VARIABLES.size() + index);
    double draw = Hashing.uniform(Hashing.mix(seriesSeed, 1), hour);
    if (draw < MISSING_FRACTION) {
      return "";
    }
    Variable variable = VARIABLES.get(index);
    double value = measured(seed, seriesSeed, variable, hour);
    int stuck = start(seed, 7);
    int shifted = start(seed, 10);
    if (station == 4 && index == 0 && hour >= stuck && hour < stuck + STUCK_HOURS) {
      value = measured(seed, seriesSeed, variable, stuck);
    } else if (station == 2 && index == 1 && hour >= shifted && hour < shifted + SHIFT_HOURS) {
      value += SHIFT;
    } else if (draw > 1 - ERROR_CODE_FRACTION) {
      value = ERROR_CODE;
    } else if (draw > 1 - SPIKE_FRACTION) {
      value += variable.amplitude() * (hour % 2 == 0 ? 3 : -3);
    }
    return String.format(Locale.ROOT, "%.1f", value);
  }

  /** Returns what a sound sensor reads. */
  private static double measured(long seed, long seriesSeed, Variable variable, int hour) {
    double daily = -Math.cos(2 * Math.PI * (hour - 3) / 24);
    return variable.mean()
        + 0.3 * variable.amplitude() * Hashing.normal(seriesSeed, -1)
        + variable.daily() * daily * (0.7 + 0.6 * Hashing.uniform(seriesSeed, -3))
        + variable.fronts() * fronts(seed, hour)
        + variable.noise() * Hashing.normal(seriesSeed, hour);
  }

  /** Returns slow waves, of three and of seven days or so, between -1 and 1. */
  private static double fronts(long seed, int hour) {
    return 0.4 * Math.sin(2 * Math.PI * (hour / 77.0 + Hashing.uniform(seed, -2)))
        + 0.6 * Math.sin(2 * Math.PI * (hour / 163.0 + Hashing.uniform(seed, -3)));
  }
}
