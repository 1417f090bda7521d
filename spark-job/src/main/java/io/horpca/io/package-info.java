/**
 * Reads tensors from users' files, and writes results back in the same form.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io;

import org.jspecify.annotations.NullMarked;
