/**
 * Recovery of time series that fill little of their grid, from the observed entries alone. {@link
 * io.horpca.model.sparse.SparseRecovery} is the place to start reading.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.model.sparse;

import org.jspecify.annotations.NullMarked;
