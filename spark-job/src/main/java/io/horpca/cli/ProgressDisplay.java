package io.horpca.cli;

import io.horpca.ProgressListener;
import io.horpca.Summary;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Shows progress on standard error. */
final class ProgressDisplay implements ProgressListener {
  private static final int BAR_WIDTH = 20;

  /** A longer line would wrap on a narrow terminal, and could not be redrawn. */
  private static final int LINE_WIDTH = 79;

  private static final String ERASE_LINE = "\r\033[K";

  enum Style {
    /** One line that is redrawn, for a terminal. */
    BAR,
    /** A line for each iteration, for a log. */
    LINES;

    /** Java can only ask about standard input and output together; Linux tells about any stream. */
    @SuppressWarnings("SystemConsoleNull") // Its replacement needs Java 22.
    static Style ofStandardError() {
      boolean terminal;
      try {
        String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
        terminal = device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
      } catch (IOException e) {
        terminal = System.console() != null && System.getenv("TERM") != null;
      }
      return terminal && !"dumb".equals(System.getenv("TERM")) ? BAR : LINES;
    }
  }

  private final PrintWriter err;
  private final Style style;
  private boolean drawn;
  private @Nullable String phase;
  private long shownAt = System.nanoTime();

  ProgressDisplay(PrintWriter err, Style style) {
    this.err = err;
    this.style = style;
  }

  @Override
  public synchronized void began(String name) {
    phase = name;
    show(name);
  }

  /** Begins a phase that is shown only if it turns out to be long. */
  synchronized void beginQuietly(String name) {
    phase = name;
  }

  /** Says that the phase goes on, if nothing has been shown for so long. */
  synchronized void remind(Duration silence, Supplier<String> detail) {
    if (phase != null && System.nanoTime() - shownAt >= silence.toNanos()) {
      show("still " + phase + detail.get());
    }
  }

  @Override
  public void iterated(String stage, Summary.Step step, double done) {
    String ranks = ConsoleOutput.joined(step.ranks(), ",");
    if (style == Style.LINES) {
      show(
          String.format(
              Locale.ROOT,
              "%s %4d  primal %.2e  dual %.2e  mu %.3g  ranks %s  %.2f s",
              stage,
              step.number(),
              step.primal(),
              step.dual(),
              step.mu(),
              ranks,
              step.seconds()));
      return;
    }
    double fraction = done > 0 ? Math.min(1, done) : 0;
    int filled = (int) Math.round(fraction * BAR_WIDTH);
    show(
        String.format(
            Locale.ROOT,
            "[%s%s] %3.0f%% %s %d  residual %.1e  ranks %s",
            "#".repeat(filled),
            "-".repeat(BAR_WIDTH - filled),
            100 * fraction,
            stage,
            step.number(),
            Math.max(step.primal(), step.dual()),
            ranks));
  }

  /** Erases the bar, to make room for other output. */
  synchronized void clear() {
    phase = null;
    if (drawn) {
      err.print(ERASE_LINE);
      err.flush();
      drawn = false;
    }
  }

  private synchronized void show(String line) {
    shownAt = System.nanoTime();
    if (style == Style.LINES) {
      err.println(line);
    } else {
      err.print(ERASE_LINE + line.substring(0, Math.min(line.length(), LINE_WIDTH)));
      err.flush();
      drawn = true;
    }
  }
}
