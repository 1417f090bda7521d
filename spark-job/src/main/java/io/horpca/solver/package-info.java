/**
 * The one solver loop, its checkpoints, and the models of Goldfarb and Qin.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.solver;

import org.jspecify.annotations.NullMarked;
