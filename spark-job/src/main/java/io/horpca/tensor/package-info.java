/**
 * Tensors as RDDs of dense blocks, and the vocabulary that the other packages share.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.tensor;

import org.jspecify.annotations.NullMarked;
