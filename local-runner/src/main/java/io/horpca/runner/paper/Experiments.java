package io.horpca.runner.paper;

import static io.horpca.runner.paper.ComparedModel.fixed;
import static io.horpca.runner.paper.ComparedModel.tuned;

import io.horpca.model.paper.Constrained;
import io.horpca.model.paper.Mixture;
import io.horpca.model.paper.Penalized;
import io.horpca.model.paper.Rpca;
import io.horpca.model.paper.Singleton;
import io.horpca.model.paper.TrMalm;
import io.horpca.model.paper.TuckerAdmm;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.synthetic.SyntheticTucker.Corruption;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The experiments of the paper's sections on synthetic data and on the amino acids. */
record Experiments(long seed) {
  private static final String OBSERVED = "observed (%)";
  private static final List<Double> EQUAL = List.of();
  private static final Shape CUBE = Shape.of(50, 50, 20);
  private static final List<Integer> CUBE_RANKS = List.of(5, 5, 5);

  /** Returns the synthetic experiments, in the paper's order. */
  List<Experiment> synthetic() {
    return List.of(
        byObservation(10, IntStream.of(10, 20, 30, 35, 40, 50, 70, 100)),
        byObservation(25, IntStream.of(10, 20, 35, 50, 60, 70, 100)),
        byCorruption(),
        partlyLowRank());
  }

  private Experiment byObservation(int corrupt, IntStream percents) {
    return new Experiment(
        "observed-" + corrupt,
        "50×50×20 of ranks (5,5,5), " + corrupt + "% corrupted",
        OBSERVED,
        planted(CUBE, CUBE_RANKS, percent -> damage(corrupt, 1, percent), percents),
        onCube());
  }

  private Experiment byCorruption() {
    return new Experiment(
        "corrupted",
        "50×50×20 of ranks (5,5,5), all observed",
        "corrupted (%)",
        planted(
            CUBE,
            CUBE_RANKS,
            percent -> damage(percent, 1, 100),
            IntStream.of(1, 10, 15, 20, 25, 30, 40)),
        onCube());
  }

  private static List<ComparedModel> onCube() {
    List<ComparedModel> all = convex(new double[] {0.9, 0.75}, new double[] {0.25, 0.33});
    // The window of exact recovery is narrow, and this model's runs are cheap.
    all.set(0, singleton("S", EQUAL, 0.9, 0.82, 0.75, 1.05, 1.25));
    all.add(fixed("S, default λ", new Singleton(null, EQUAL, null)));
    all.addAll(List.of(constrained(5, 5, 5), constrained(6, 6, 6), constrained(8, 8, 8)));
    all.add(fixed("Tucker", new TuckerAdmm(CUBE_RANKS, null)).fullyObservedOnly());
    return all;
  }

  private Experiment partlyLowRank() {
    List<Integer> ranks = List.of(3, 3, 20, 10);
    List<ComparedModel> all = convex(new double[] {0.35, 0.45}, new double[] {0.1, 0.14});
    all.add(singleton("S weighted", List.of(1.0, 1.0, 0.1, 0.1), 0.27, 0.32, 0.23));
    all.add(singleton("S on two modes", List.of(1.0, 1.0, 0.0, 0.0), 0.27, 0.32, 0.23));
    all.addAll(
        List.of(constrained(3, 3, 20, 10), constrained(4, 5, 20, 10), constrained(4, 5, 17, 10)));
    all.add(fixed("Tucker", new TuckerAdmm(ranks, null)).fullyObservedOnly());
    return new Experiment(
        "partly-low-rank",
        "20×20×20×10 of ranks (3,3,20,10), 10% corrupted",
        OBSERVED,
        planted(
            Shape.of(20, 20, 20, 10),
            ranks,
            percent -> damage(10, 1, percent),
            IntStream.of(20, 35, 50, 65, 80, 100)),
        all);
  }

  /** Returns the experiment on the clean amino acid tensor. */
  Experiment amino(Block clean) {
    Shape shape = Shape.of(Arrays.stream(clean.box().extents()).asLongStream().toArray());
    double[] truth = clean.cells().doubles();
    List<ComparedModel> all = convex(new double[] {2, 2.5, 1.5}, new double[] {0.6, 0.45, 0.75});
    all.add(constrained(3, 3, 3));
    all.add(tuned("TR-MALM", lambda -> new TrMalm(lambda, null), 0.3, 0.45, 0.6, 0.8));
    all.add(tuned("RPCA-3", lambda -> new Rpca(lambda, 2, null), 0.45, 0.6, 0.8, 1));
    all.add(ComparedModel.plainCp("CP", 3).fullyObservedOnly());
    all.add(fixed("S, default λ", new Singleton(null, EQUAL, null)));
    return new Experiment(
        "amino",
        "Amino acids, 10% corrupted by up to 100",
        OBSERVED,
        IntStream.of(50, 100)
            .mapToObj(
                percent ->
                    new ProblemInstance(percent, shape, truth, damage(10, 100, percent), seed))
            .toList(),
        all);
  }

  private static List<ComparedModel> convex(double[] singleton, double[] mixture) {
    return new ArrayList<>(
        List.of(
            singleton("S", EQUAL, singleton),
            tuned("SP", lambda -> Penalized.singleton(lambda, EQUAL), singleton),
            tuned("M", lambda -> new Mixture(lambda, EQUAL, null), mixture),
            tuned("MP", lambda -> Penalized.mixture(lambda, EQUAL), mixture)));
  }

  private static ComparedModel singleton(String name, List<Double> weights, double... candidates) {
    return tuned(name, lambda -> new Singleton(lambda, weights, null), candidates);
  }

  private static ComparedModel constrained(Integer... ranks) {
    String name = "C " + Arrays.toString(ranks).replace(" ", "");
    return fixed(name, new Constrained(List.of(ranks), null));
  }

  private List<ProblemInstance> planted(
      Shape shape, List<Integer> ranks, IntFunction<Corruption> damage, IntStream percents) {
    double[] truth = SyntheticTucker.of(shape, ranks, seed).truth(Box.of(shape));
    return percents
        .mapToObj(at -> new ProblemInstance(at, shape, truth, damage.apply(at), seed))
        .toList();
  }

  private static Corruption damage(int corruptPercent, double magnitude, int observedPercent) {
    return new Corruption(corruptPercent / 100.0, magnitude, observedPercent / 100.0, 0);
  }
}
