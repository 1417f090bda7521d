package io.horpca;

/** A run that {@linkplain Options.Builder#requireConvergence had to converge} did not. */
public final class NotConvergedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  NotConvergedException(String message) {
    super(message);
  }
}
