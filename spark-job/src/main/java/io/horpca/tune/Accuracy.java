package io.horpca.tune;

import static io.horpca.tune.Statistics.picked;

import io.horpca.solver.HeldOutError;
import io.horpca.solver.HeldOutError.Errors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A fit's errors at the held-out cells, beside those of {@link TrivialFills}. */
final class Accuracy {
  /** A fit that leaves more than this share of the median's error has found nothing. */
  private static final double USELESS = 0.97;

  private final TrivialFills fills;
  private final int[] cells;
  private final int[] sound;
  private final double[] errors;
  private final double[] medianErrors;
  private final double[] trivialErrors;

  /**
   * Takes the score of a fit that did not see the held-out cells.
   *
   * @param sparse the final outliers at the sample's cells. No fill uses those or is judged by them
   */
  Accuracy(Sample sample, HoldOut holdOut, Score score, double[] sparse) {
    fills = sample.fills();
    cells = holdOut.cells();
    sound = IntStream.range(0, cells.length).filter(i -> sparse[cells[i]] == 0).toArray();
    errors = holdOut.unweighted(score.errors());
    double[] known = holdOut.known();
    Arrays.setAll(known, cell -> sparse[cell] == 0 ? known[cell] : Double.NaN);
    medianErrors = holdOut.errorsOf(fills.byMedian(known));
    trivialErrors = fills.timeline() == null ? medianErrors : holdOut.errorsOf(fills.best(known));
  }

  /** Returns the errors overall, and for each of the first so many variables. */
  HeldOutError heldOutError(int variables) {
    List<Errors> byVariable = new ArrayList<>();
    for (int variable = 0; variable < variables; variable++) {
      int wanted = variable;
      byVariable.add(
          over(Arrays.stream(sound).filter(i -> fills.variableOf(cells[i]) == wanted).toArray()));
    }
    return new HeldOutError(fills.name(), over(sound), byVariable);
  }

  /** Tells whether the fit predicts hidden cells hardly better than their median does. */
  boolean foundNoStructure() {
    double ofMedian = Statistics.rootMeanSquare(picked(medianErrors, sound));
    return ofMedian > 0 && Statistics.rootMeanSquare(picked(errors, sound)) > USELESS * ofMedian;
  }

  private Errors over(int[] chosen) {
    double[] own = picked(errors, chosen);
    double[] trivial = picked(trivialErrors, chosen);
    return new Errors(
        chosen.length,
        Statistics.mean(Statistics.sizes(own)),
        Statistics.rootMeanSquare(own),
        Statistics.mean(Statistics.sizes(trivial)),
        Statistics.rootMeanSquare(trivial));
  }
}
