/**
 * Recovery with nothing to tune. {@link io.horpca.tune.Auto} is the place to start reading.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.tune;

import org.jspecify.annotations.NullMarked;
