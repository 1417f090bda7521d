/**
 * Applies the option {@code where}: to partition folders before they are listed, and then to rows.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.table.filter;

import org.jspecify.annotations.NullMarked;
