package io.horpca;

import static io.horpca.Examples.dyingAfter;
import static io.horpca.Examples.singleton;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.horpca.testing.SparkTest;
import java.io.File;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import org.apache.commons.io.FileUtils;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerUnpersistRDD;
import org.apache.spark.storage.BlockUpdatedInfo;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InspectionTest extends SparkTest {
  private static final long[] SHAPE = {90, 80, 70};

  @TempDir File temp;

  @ParameterizedTest
  @CsvSource({"SINGLETON, DOUBLE", "SINGLETON, SINGLE", "MIXTURE, DOUBLE", "RPCA, DOUBLE"})
  void memoryAndCheckpointsArePredictedWithinAQuarter(Model model, Options.Precision precision)
      throws TimeoutException {
    Tensor input = Tensor.of(jsc(), Examples.damaged(SHAPE), SHAPE);
    Options options =
        singleton()
            .model(model)
            .precision(precision)
            .blockShape(45, 80, 70)
            .checkpointDir(temp.toString())
            .checkpointEvery(2)
            .progress(dyingAfter(4))
            .build();
    Inspection predicted = Horpca.inspect(input, options);
    Peak peak = new Peak();
    jsc().sc().addSparkListener(peak);
    try {
      assertThatThrownBy(() -> Horpca.recover(input, options)).hasMessage("killed");
      jsc().sc().listenerBus().waitUntilEmpty();
    } finally {
      jsc().sc().removeSparkListener(peak);
    }
    assertThat(predicted.memoryBytes()).isCloseTo(peak.bytes, withinPercentage(25));
    assertThat(predicted.checkpointBytes())
        .isCloseTo(FileUtils.sizeOfDirectory(temp), withinPercentage(25));
  }

  /** Follows the total size of the cached blocks. */
  private static final class Peak extends SparkListener {
    private final Map<RDDBlockId, Long> sizes = new HashMap<>();
    private volatile long bytes;

    @Override
    public synchronized void onBlockUpdated(SparkListenerBlockUpdated event) {
      BlockUpdatedInfo block = event.blockUpdatedInfo();
      if (block.blockId() instanceof RDDBlockId id) {
        sizes.put(id, block.storageLevel().isValid() ? block.memSize() + block.diskSize() : 0);
        bytes = Math.max(bytes, sizes.values().stream().mapToLong(Long::longValue).sum());
      }
    }

    @Override
    public synchronized void onUnpersistRDD(SparkListenerUnpersistRDD event) {
      sizes.keySet().removeIf(id -> id.rddId() == event.rddId());
    }
  }
}
