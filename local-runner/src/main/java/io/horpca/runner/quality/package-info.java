/** The benchmark of how well the default model recovers real and planted data. */
@NullMarked
package io.horpca.runner.quality;

import org.jspecify.annotations.NullMarked;
