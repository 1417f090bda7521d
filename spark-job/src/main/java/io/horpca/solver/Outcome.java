package io.horpca.solver;

import io.horpca.svt.Spectrum;
import io.horpca.tensor.BlockTensor;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * A finished run of a {@link Model} on Spark. It holds cached blocks until it is closed.
 *
 * @param outputs gives each of the model's outputs, such as {@link Model#LOW_RANK}, as a lazy view
 */
public record Outcome<S extends Serializable>(
    Course<S> course, IntFunction<BlockTensor> outputs, OutlierTally tally, Runnable release)
    implements AutoCloseable {

  /** Returns one of the model's outputs. */
  public BlockTensor output(int number) {
    return outputs.apply(number);
  }

  /** Returns the findings that state the model's settings, its stopping rule and any warnings. */
  public Findings findings(Map<String, Object> settings) {
    Map<String, Object> all = new LinkedHashMap<>(settings);
    all.put("tolerance", course.tolerance());
    all.put("maxIterations", course.maxIterations());
    return new Findings(all, course.warnings(), null, null);
  }

  /** Returns the solution that takes over the cached blocks. */
  public Solution solution(
      Map<Integer, BlockTensor> components, Map<Integer, Spectrum> spectra, Findings findings) {
    return new Solution(
        output(Model.LOW_RANK),
        output(Model.SPARSE),
        tally,
        components,
        spectra,
        course.trace(),
        findings,
        release);
  }

  @Override
  public void close() {
    release.run();
  }
}
