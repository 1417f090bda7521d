/**
 * HDF5, and the formats that are built on it: NetCDF-4 and MAT v7.3.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.hdf5;

import org.jspecify.annotations.NullMarked;
