/**
 * Commits the rows of a run to a lasting Delta or catalog table.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.table.merge;

import org.jspecify.annotations.NullMarked;
