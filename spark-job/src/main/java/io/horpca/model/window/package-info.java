/**
 * Recovery of a long history in overlapping windows of time. {@link
 * io.horpca.model.window.WindowedRecovery} is the place to start reading.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.model.window;

import org.jspecify.annotations.NullMarked;
