/**
 * Robust low-rank tensor recovery on Apache Spark. This package is the whole public API; the
 * packages below it are internal.
 *
 * <p>Describe the input as a {@link io.horpca.Tensor} and hand it to {@link io.horpca.Horpca}. Bad
 * data or options raise an {@link io.horpca.InvalidInputException}, and a failing file system an
 * {@link java.io.UncheckedIOException}. Nothing here prints, exits, or starts or stops Spark.
 */
@NullMarked
package io.horpca;

import org.jspecify.annotations.NullMarked;
