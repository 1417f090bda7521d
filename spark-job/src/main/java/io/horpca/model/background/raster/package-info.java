/**
 * Arithmetic on the rows and planes of a picture.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.model.background.raster;

import org.jspecify.annotations.NullMarked;
