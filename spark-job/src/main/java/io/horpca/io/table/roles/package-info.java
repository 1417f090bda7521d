/**
 * Infers from a table's first rows which columns are the time, the keys and the readings, and how
 * they are written. A sample of all rows then checks that choice.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.table.roles;

import org.jspecify.annotations.NullMarked;
