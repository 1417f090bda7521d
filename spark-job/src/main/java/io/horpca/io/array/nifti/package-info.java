/**
 * Reads and writes NIfTI-1 and NIfTI-2 volumes.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.nifti;

import org.jspecify.annotations.NullMarked;
