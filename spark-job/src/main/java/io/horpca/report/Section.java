package io.horpca.report;

/**
 * A part of the report. It orders any {@link Excerpts} when made, and is written after they came.
 */
interface Section {
  void writeTo(Page page);
}
