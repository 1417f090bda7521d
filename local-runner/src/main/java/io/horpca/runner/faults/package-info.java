/** Kills drivers and workers of a real cluster, and checks that no answer changes. */
@NullMarked
package io.horpca.runner.faults;

import org.jspecify.annotations.NullMarked;
