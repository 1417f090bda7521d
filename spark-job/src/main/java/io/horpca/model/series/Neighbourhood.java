package io.horpca.model.series;

import io.horpca.spark.JavaSerialized;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A neighbourhood's readings and lasting faults; and from the low-rank fit on, its predictions and
 * its held-out gaps. Arrays are by series and time.
 */
final class Neighbourhood implements Serializable {
  private static final long serialVersionUID = 1L;

  final double[][] values;
  final double[][] lowRank;
  private final JavaSerialized<NeighbourhoodSteps.Faults> faults;
  private final long[][] hidden;

  /** What the driver needs of a neighbourhood's {@link NeighbourhoodSteps.Faults}. */
  record FaultSummary(List<SensorScales.Entry> scales, long readings, long missing, int episodes)
      implements Serializable {}

  Neighbourhood(double[][] values, NeighbourhoodSteps.Faults faults) {
    this(values, new JavaSerialized<>(faults), new double[0][], new long[0][]);
  }

  private Neighbourhood(
      double[][] values,
      JavaSerialized<NeighbourhoodSteps.Faults> faults,
      double[][] lowRank,
      long[][] hidden) {
    this.values = values;
    this.faults = faults;
    this.lowRank = lowRank;
    this.hidden = hidden;
  }

  Neighbourhood with(double[][] predictions, BitSet[] heldOut) {
    return new Neighbourhood(
        values,
        faults,
        predictions,
        Arrays.stream(heldOut).map(BitSet::toLongArray).toArray(long[][]::new));
  }

  NeighbourhoodSteps.Faults faults() {
    return faults.open();
  }

  BitSet[] hidden() {
    return Arrays.stream(hidden).map(BitSet::valueOf).toArray(BitSet[]::new);
  }

  FaultSummary summary() {
    NeighbourhoodSteps.Faults own = faults();
    return new FaultSummary(own.scales(), own.readings(), own.missing(), own.episodes().size());
  }
}
