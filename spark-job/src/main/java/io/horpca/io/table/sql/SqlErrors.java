package io.horpca.io.table.sql;

/** Shortens the messages of Spark SQL, which go on with a query plan or a stack trace. */
public final class SqlErrors {
  private static final int MAX_LENGTH = 400;

  private SqlErrors() {}

  /** Returns the first line of an exception's message that is not blank. */
  public static String firstLine(Throwable failure) {
    String line = String.valueOf(failure.getMessage()).strip().lines().findFirst().orElse("");
    return line.substring(0, Math.min(MAX_LENGTH, line.length()));
  }
}
