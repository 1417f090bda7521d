/**
 * Undoes the compression, shuffling and checksums that chunked formats apply to their bytes.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.codec;

import org.jspecify.annotations.NullMarked;
