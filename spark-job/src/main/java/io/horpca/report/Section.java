package io.horpca.report;

import io.horpca.report.page.Page;

/**
 * A part of the report. Its constructor requests any {@link Excerpts}, and {@link #writeTo} is
 * called after they have been fetched.
 */
interface Section {
  void writeTo(Page page);
}
