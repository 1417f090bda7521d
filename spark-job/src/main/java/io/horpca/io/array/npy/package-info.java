/**
 * NumPy's {@code .npy} and {@code .npz} files.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.npy;

import org.jspecify.annotations.NullMarked;
