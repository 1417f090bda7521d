package io.horpca;

/**
 * The data or the options are at fault, so trying again will not help. The message gives the thing,
 * the cause and a remedy, and calls options by their names on the command line.
 */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  InvalidInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
