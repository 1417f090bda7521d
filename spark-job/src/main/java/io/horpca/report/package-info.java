/**
 * The page that a run leaves for the data's owner.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.report;

import org.jspecify.annotations.NullMarked;
