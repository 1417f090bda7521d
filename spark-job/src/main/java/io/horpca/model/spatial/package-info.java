/**
 * Fills the gaps of maps over time by smoothness in space, blended with the low-rank fit.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.model.spatial;

import org.jspecify.annotations.NullMarked;
