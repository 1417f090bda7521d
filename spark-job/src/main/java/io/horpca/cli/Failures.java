package io.horpca.cli;

import io.horpca.InvalidInputException;
import io.horpca.NotConvergedException;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * Turns a failure into a message and an exit code. Only an unexpected failure gets a stack trace.
 */
final class Failures {
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int NOT_CONVERGED = 3;

  private static final String OUT_OF_MEMORY =
      "Out of memory. Raise --driver-memory or --executor-memory, or use a smaller"
          + " --block-shape or --window; the inspect command suggests sizes.";

  private static final Pattern EXECUTOR_OUT_OF_MEMORY =
      Pattern.compile("(?i)exit(ed with)? (code|status):? 52\\b");

  private Failures() {}

  static int reportUsage(ParameterException failure, Session session) {
    List<String> suggestions =
        failure instanceof UnmatchedArgumentException unmatched
            ? unmatched.getSuggestions()
            : List.of();
    String command = failure.getCommandLine().getCommandSpec().qualifiedName();
    String hint =
        suggestions.isEmpty()
            ? "See " + command.replaceFirst("horpca", "submit.sh") + " --help."
            : "Did you mean " + String.join(" or ", suggestions) + "?";
    return print(failure.getMessage() + ". " + hint, BAD_INPUT, session);
  }

  /**
   * Reports the death of one of Spark's threads. After running out of memory the driver would wait
   * for that thread for ever, so the run ends.
   */
  static void reportUncaught(Throwable failure, Session session) {
    if (isShuttingDown()) {
      return;
    }
    if (failure instanceof OutOfMemoryError) {
      try {
        print(OUT_OF_MEMORY, FAILED, session);
      } finally {
        Runtime.getRuntime().halt(FAILED); // Spark's shutdown hook would wait for the thread too.
      }
    }
    session.err().print(session.secrets().redact(ExceptionUtils.getStackTrace(failure)));
    session.err().flush();
  }

  /** Tells whether the JVM is running its shutdown hooks, as it does after SIGTERM. */
  static boolean isShuttingDown() {
    try {
      Runtime.getRuntime().removeShutdownHook(new Thread(() -> {}));
      return false;
    } catch (IllegalStateException e) {
      return true;
    }
  }

  static int report(Throwable failure, Session session) {
    if (isShuttingDown()) { // Whatever has failed, the hooks have closed it.
      return print("Stopped by a signal.", FAILED, session);
    }
    if (failure instanceof InvalidInputException) {
      return print(message(failure), BAD_INPUT, session);
    }
    if (failure instanceof NotConvergedException) {
      return print(message(failure), NOT_CONVERGED, session);
    }
    Optional<BadInputException> bad = BadInputException.within(failure);
    if (bad.isPresent()) {
      return print(message(bad.get()), BAD_INPUT, session);
    }
    String trace = ExceptionUtils.getStackTrace(failure);
    Optional<String> explanation = explain(failure, trace, session);
    if (explanation.isEmpty() || System.getenv("HORPCA_LOG") != null) {
      session.err().print(session.secrets().redact(trace));
    }
    Throwable root = ExceptionUtils.getRootCause(failure);
    return print(explanation.orElse("The run failed: " + root), FAILED, session);
  }

  /** Spark passes some failures of executors on as text alone, so the whole trace is searched. */
  private static Optional<String> explain(Throwable failure, String trace, Session session) {
    if (trace.contains("No space left on device")) {
      return Optional.of(
          "A disk is full. Make room for --output, --checkpoint-dir and spark.local.dir; the"
              + " inspect command tells how much.");
    }
    // An executor that runs out of memory exits with code 52, and the driver learns only that.
    if (trace.contains("OutOfMemoryError") || EXECUTOR_OUT_OF_MEMORY.matcher(trace).find()) {
      return Optional.of(OUT_OF_MEMORY);
    }
    // ObjectInputStream throws this in place of an OutOfMemoryError in the middle of a block.
    if (trace.contains("IllegalStateException: unread block data")) {
      return Optional.of("A block could not be read back. The usual cause: " + OUT_OF_MEMORY);
    }
    Throwable root = ExceptionUtils.getRootCause(failure);
    if (session.hasLostSpark()) {
      return Optional.of("Spark was stopped, by a signal or by the cluster: " + message(root));
    }
    // The outermost is ours where there is one, and names the option.
    return Optional.ofNullable(ExceptionUtils.throwableOfType(failure, IOException.class))
        .map(Failures::message)
        .map(text -> text.startsWith("Cannot ") ? text : "Cannot read or write a file: " + text);
  }

  private static String message(Throwable failure) {
    return Objects.requireNonNullElse(failure.getMessage(), failure.toString());
  }

  private static int print(String message, int code, Session session) {
    session.fail(ConsoleOutput.printable(OptionNames.asFlags(session.secrets().redact(message))));
    return code;
  }
}
