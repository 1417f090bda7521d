package io.horpca.runner.paper;

import java.util.List;
import java.util.Optional;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * One figure or table of the paper: every contender on every case.
 *
 * @param axis what the cases' percentages measure
 */
record Experiment(
    String name, String title, String axis, List<Case> cases, List<Contender> contenders) {
  /** A contender's score on each case that it can take. */
  record Row(String name, List<Optional<Score>> scores) {}

  /** Runs the cases side by side: each solve is one Spark task. */
  List<Row> run(JavaSparkContext spark) {
    return contenders.stream()
        .map(
            contender ->
                new Row(
                    contender.name(),
                    cases.parallelStream()
                        .map(each -> contender.scorer().apply(spark, each))
                        .toList()))
        .toList();
  }
}
