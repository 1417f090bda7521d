/**
 * Binary masks, their connected components, and the tracking of those from frame to frame.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.model.background.mask;

import org.jspecify.annotations.NullMarked;
