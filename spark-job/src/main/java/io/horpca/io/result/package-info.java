/**
 * A result as the formats see it: its named tensors, and the interfaces that write them or present
 * them as rows.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.result;

import org.jspecify.annotations.NullMarked;
