package io.horpca.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class SparkTestTest extends SparkTest {
  @Test
  void stoppedContextIsReplaced() {
    jsc().stop();
    assertThat(jsc().parallelize(List.of(1, 2, 3), 2).reduce(Integer::sum)).isEqualTo(6);
  }

  @Test
  void scalaTestIsNotOnTheClassPath() {
    assertThatThrownBy(() -> Class.forName("org.scalatest.Suite"))
        .isInstanceOf(ClassNotFoundException.class);
  }
}
