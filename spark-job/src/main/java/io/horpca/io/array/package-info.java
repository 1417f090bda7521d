/**
 * Array files: what their formats share, from opening one to writing its results.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array;

import org.jspecify.annotations.NullMarked;
