package io.horpca.runner.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.runner.cluster.SparkHome;
import io.horpca.runner.cluster.StandaloneCluster;
import io.horpca.runner.faults.Fault.Checkpoints;
import io.horpca.runner.faults.Fault.Phase;
import io.horpca.runner.faults.Fault.Victim;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The short form of {@code run.sh faults}: the two kills that have most to break. */
class FaultsIT {
  @TempDir Path folder;

  @Test
  void killsChangeNoAnswer() throws Exception {
    try (var cluster = new StandaloneCluster(SparkHome.spark4(folder.resolve("spark")))) {
      Drill drill = new Drill(cluster, folder, "singleton", 1);
      Drill.Outcome lostWorker =
          drill.suffer(new Fault(Victim.WORKER, Phase.SOLVING, Checkpoints.WITHOUT, 0.7));
      Drill.Outcome lostDriver =
          drill.suffer(new Fault(Victim.DRIVER, Phase.CHECKPOINTING, Checkpoints.WITH, 0.5));

      assertThat(List.of(lostWorker, lostDriver))
          .allMatch(Drill.Outcome::struck)
          .allMatch(Drill.Outcome::isRight);
      assertThat(lostDriver.resumedFrom()).isPositive();
    }
  }

  @Test
  void twentyFaultsCoverEveryKind() {
    assertThat(
            Fault.draw(20, 7).stream()
                .map(fault -> List.of(fault.victim(), fault.phase(), fault.checkpoints()))
                .distinct())
        .hasSize(14);
  }
}
