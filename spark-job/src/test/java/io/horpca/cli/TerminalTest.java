package io.horpca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.Steps;
import io.horpca.Summary;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class TerminalTest {
  private final StringWriter err = new StringWriter();
  private final Session session =
      new Session(
          new PrintWriter(new StringWriter()), new PrintWriter(err), ProgressDisplay.Style.BAR);

  @Test
  void theBarStaysOnOneLineAndMakesWayForAWarning() {
    Summary.Step step = Steps.unfinished(7, Collections.nCopies(32, 100));
    session.progress().iterated("singleton", step, 0.5);
    session.progress().iterated("singleton", step, Double.NaN);
    ConsoleOutput.warn(List.of("a label\n\033[2Jof the data's"), session);
    List<String> drawn = List.of(err.toString().split("\r\033\\[K"));
    assertThat(drawn.get(1)).startsWith("[##########----------]  50% singleton 7").hasSize(79);
    assertThat(drawn.get(2)).startsWith("[--------------------]   0%");
    assertThat(drawn.get(3).strip()).isEqualTo("warning: a label [2Jof the data's");
  }

  @Test
  void aSilentPhaseIsShownAgainUntilOtherOutputEndsIt() {
    session.progress().began("writing");
    session.progress().remind(Duration.ofHours(1), () -> ": too soon");
    session.progress().remind(Duration.ZERO, () -> ": 3 of 8 tasks done");
    session.err().flush();
    session.progress().remind(Duration.ZERO, () -> ": too late");
    assertThat(err.toString()).contains("still writing: 3 of 8 tasks done").doesNotContain("too");
  }

  @Test
  void aQuietPhaseIsShownOnlyIfItLasts() {
    session.progress().beginQuietly("generating");
    assertThat(err.toString()).isEmpty();
    session.progress().remind(Duration.ZERO, () -> "");
    assertThat(err.toString()).contains("still generating");
  }

  @Test
  void aFullDiskIsExplainedWithoutAStackTrace() {
    Exception failure = new UncheckedIOException(new IOException("No space left on device"));
    assertThat(Failures.report(failure, session)).isEqualTo(1);
    assertThat(err.toString()).hasLineCount(1).contains("A disk is full");
  }

  @Test
  void runningOutOfMemoryWhileABlockIsDeserializedGetsItsRemedy() {
    assertThat(Failures.report(new IllegalStateException("unread block data"), session))
        .isEqualTo(1);
    assertThat(err.toString()).hasLineCount(1).contains("Raise --driver-memory");
  }

  @Test
  void anUnforeseenFailureKeepsItsStackTraceButNotItsSecrets() {
    Exception failure = new IllegalStateException("at s3a://key:hunter2@bucket/x");
    assertThat(Failures.report(failure, session)).isEqualTo(1);
    assertThat(err.toString()).contains("\tat ", "s3a://***@bucket/x").doesNotContain("hunter2");
  }
}
