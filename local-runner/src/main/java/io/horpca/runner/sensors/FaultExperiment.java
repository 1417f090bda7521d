package io.horpca.runner.sensors;

import java.util.List;
import java.util.Random;
import java.util.function.ObjDoubleConsumer;

/**
 * Plants a fault of each kind in each variable, each at a station of its own, and measures what is
 * flagged.
 */
final class FaultExperiment {
  private FaultExperiment() {}

  private interface Law {
    /**
     * Returns a faulty reading, given the true one, the variable's scale and the fraction elapsed.
     */
    double reading(double truth, double scale, double elapsed);
  }

  private record Fault(String name, int hours, Law law) {}

  private static final List<Fault> FAULTS =
      List.of(
          new Fault("stuck for 5 days", 120, (x, scale, elapsed) -> 1.2345 * scale),
          new Fault("stuck at zero for 4 days", 96, (x, scale, elapsed) -> 0),
          new Fault("a gain of 10 for 7 days", 168, (x, scale, elapsed) -> 10 * x),
          new Fault("a shift of 2 scales for 10 days", 240, (x, scale, elapsed) -> x + 2 * scale),
          new Fault(
              "a drift to 4 scales in 14 days",
              336,
              (x, scale, elapsed) -> x + 4 * scale * elapsed),
          new Fault("a burst of 10 scales for 3 hours", 3, (x, scale, elapsed) -> x + 10 * scale));

  static void run(Network network, Random random, ObjDoubleConsumer<String> measure) {
    double[] data = network.truth().clone();
    int[] kinds = new int[data.length];
    for (int variable = 0; variable < network.variables(); variable++) {
      int firstStation = random.nextInt(network.stations());
      double scale = network.scaleOf(variable).scale();
      for (int kind = 1; kind <= FAULTS.size(); kind++) {
        Fault fault = FAULTS.get(kind - 1);
        int first =
            network.cell(
                (firstStation + kind) % network.stations(),
                variable,
                random.nextInt(network.hours() - fault.hours()));
        for (int i = first; i < first + fault.hours(); i++) {
          kinds[i] = kind;
          data[i] =
              Double.isNaN(data[i])
                  ? data[i]
                  : fault.law().reading(data[i], scale, (double) (i - first) / fault.hours());
        }
      }
    }
    double[] sparse = network.recover(data).sparse();
    for (int kind = 0; kind <= FAULTS.size(); kind++) {
      int wanted = kind;
      String label =
          "Flagged: " + (kind == 0 ? "readings in no planted fault" : FAULTS.get(kind - 1).name());
      network
          .cells(i -> kinds[i] == wanted)
          .map(i -> sparse[i] == 0 ? 0 : 1)
          .average()
          .ifPresent(fraction -> measure.accept(label, fraction));
    }
  }
}
