/**
 * Zarr, versions 2 and 3.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.zarr;

import org.jspecify.annotations.NullMarked;
