/**
 * NetCDF-3, with 32-bit offsets, 64-bit offsets or 64-bit data.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.netcdf;

import org.jspecify.annotations.NullMarked;
