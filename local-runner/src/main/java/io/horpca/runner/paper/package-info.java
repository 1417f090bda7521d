/** Reruns the experiments of Goldfarb and Qin. */
@NullMarked
package io.horpca.runner.paper;

import org.jspecify.annotations.NullMarked;
