/** Arithmetic on the rows and planes of a picture. */
@NullMarked
package io.horpca.model.background.raster;

import org.jspecify.annotations.NullMarked;
