/**
 * Joins the arrays of many files along time.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.join;

import org.jspecify.annotations.NullMarked;
