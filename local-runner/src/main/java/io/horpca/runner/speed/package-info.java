/** Benchmarks of whole runs beside the peers, and of the kernels. */
@NullMarked
package io.horpca.runner.speed;

import org.jspecify.annotations.NullMarked;
