/**
 * Infers a table's layout from the statistics of its rows: the sampling interval and period, the
 * keys worth keeping, and the scale of each variable.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.table.infer;

import org.jspecify.annotations.NullMarked;
