/**
 * Tucker and CP factors of a recovered tensor, and the fit of new slices to such factors.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.decompose;

import org.jspecify.annotations.NullMarked;
