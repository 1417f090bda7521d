package io.horpca.runner.sensors;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A network's readings with the mishaps of a month: outages of hours and of days, spikes, a station
 * whose first variable is in a wrong unit for ten nights, and one that is installed on the fifth.
 */
final class NightlyScenario {
  static final int HOURS = 24;
  private static final LocalDateTime START = LocalDateTime.of(2024, 1, 1, 0, 0);

  private final Network network;
  private final double[] data;
  private final int installed;
  final BitSet spikes = new BitSet();
  final BitSet wrongUnit = new BitSet();

  NightlyScenario(Network network, int firstNight, Random random) {
    this.network = network;
    data = network.truth().clone();
    installed = (firstNight + 4) * HOURS;
    double[] scales =
        IntStream.range(0, network.variables())
            .mapToDouble(variable -> network.scaleOf(variable).scale())
            .toArray();
    for (int cell = 0; cell < data.length; cell++) {
      if (random.nextDouble() < 0.02) {
        data[cell] = Double.NaN;
      } else if (random.nextDouble() < 0.003) {
        data[cell] += 5 * scales[network.variableOf(cell)];
        spikes.set(cell);
      }
    }
    for (int hour = (firstNight + 10) * HOURS;
        hour < Math.min(network.hours(), (firstNight + 20) * HOURS);
        hour++) {
      int cell = network.cell(1, 0, hour);
      data[cell] = 1.8 * data[cell] + 3 * scales[0];
      wrongUnit.set(cell);
    }
    for (int midnight = 0; midnight < network.hours(); midnight += HOURS) {
      int networkOutage = random.nextDouble() < 0.1 ? midnight + 1 + random.nextInt(19) : -HOURS;
      for (int station = 0; station < network.stations(); station++) {
        hide(station, networkOutage, 3);
        hide(station, midnight, random.nextDouble() < 0.05 ? HOURS : 0);
        hide(station, midnight + random.nextInt(HOURS), random.nextDouble() < 0.2 ? 5 : 0);
      }
    }
  }

  private void hide(int station, int from, int hours) {
    for (int hour = Math.max(0, from); hour < Math.min(network.hours(), from + hours); hour++) {
      for (int variable = 0; variable < network.variables(); variable++) {
        data[network.cell(station, variable, hour)] = Double.NaN;
      }
    }
  }

  /** Tells whether the station that is installed late has a cell. */
  boolean isOfNewStation(int cell) {
    return cell >= network.cell(network.stations() - 1, 0, 0);
  }

  boolean exists(int cell) {
    return !isOfNewStation(cell) || cell % network.hours() >= installed;
  }

  boolean isMissing(int cell) {
    return Double.isNaN(data[cell]);
  }

  /** Writes the rows of some days, from one up to but not including another. */
  Path write(Path file, int fromDay, int toDay) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("station,time");
      for (int variable = 0; variable < network.variables(); variable++) {
        out.write(",v" + variable);
      }
      for (int station = 0; station < network.stations(); station++) {
        for (int hour = fromDay * HOURS; hour < toDay * HOURS; hour++) {
          if (exists(network.cell(station, 0, hour))) {
            out.write("\ns" + station + "," + START.plusHours(hour));
            for (int variable = 0; variable < network.variables(); variable++) {
              double value = data[network.cell(station, variable, hour)];
              out.write(Double.isNaN(value) ? "," : "," + value);
            }
          }
        }
      }
    }
    return file;
  }
}
