/**
 * Cleans later readings of time series with an earlier fit, and updates that fit from a sliding
 * window. {@link io.horpca.model.series.incremental.IncrementalRecovery} is the place to start
 * reading.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.model.series.incremental;

import org.jspecify.annotations.NullMarked;
