/**
 * Reads TIFF stacks and GeoTIFF rasters as arrays.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.tiff;

import org.jspecify.annotations.NullMarked;
