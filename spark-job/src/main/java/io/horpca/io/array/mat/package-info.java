/**
 * MATLAB's level 5 files, which {@code save -v6} and {@code save -v7} write.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.mat;

import org.jspecify.annotations.NullMarked;
