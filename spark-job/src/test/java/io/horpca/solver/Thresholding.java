package io.horpca.solver;

import io.horpca.linalg.Loops;
import io.horpca.testing.Tensors;
import java.util.List;
import java.util.stream.IntStream;

/** A model that only thresholds every unfolding of the data, over and over. */
record Thresholding(int order, double threshold) implements Model<Integer> {
  @Override
  public String name() {
    return "thresholding";
  }

  @Override
  public List<Term> terms() {
    return IntStream.range(0, order).<Term>mapToObj(mode -> new Term.Spectral(mode, 0)).toList();
  }

  @Override
  public int stateArrays() {
    return order;
  }

  @Override
  public int outputs() {
    return order;
  }

  @Override
  public Class<Integer> scheduleType() {
    return Integer.class;
  }

  @Override
  public Integer first() {
    return 0;
  }

  @Override
  public Integer next(Integer now, Feedback feedback) {
    return now + 1;
  }

  @Override
  public void operands(Strip strip, Integer schedule) {
    for (double[] operand : strip.terms()) {
      System.arraycopy(strip.data(), 0, operand, 0, strip.length());
    }
  }

  @Override
  public double[] shrink(int term, double[] values, Integer schedule) {
    return Tensors.soft(values, threshold);
  }

  @Override
  public void update(Strip strip, Integer now, Integer next) {
    for (int i = 0; i < order; i++) {
      Loops.addSquaredDistances(strip.terms()[i], strip.state()[i], strip.sum(0), strip.length());
      System.arraycopy(strip.terms()[i], 0, strip.state()[i], 0, strip.length());
    }
    operands(strip, next);
  }

  @Override
  public Assessment assess(Integer now, Integer next, Sums sums) {
    return new Assessment(0, Math.sqrt(sums.get(0)) / threshold, 1, Assessment.Phase.SETTLING);
  }

  @Override
  public void finish(Strip strip, Integer schedule) {
    for (int i = 0; i < order; i++) {
      System.arraycopy(strip.terms()[i], 0, strip.output(i), 0, strip.length());
    }
  }
}
