/**
 * Turns a table's rows into a tensor's cells, and a result back into rows.
 *
 * <p>A {@code Table} yields rows, whatever their format. {@code Roles} says which columns are keys,
 * readings and time. One pass packs the rows into cached {@code Batch}es of primitive arrays, and
 * every later step works on those: the {@code Survey} and the {@code Samples} from which {@code
 * Layouts} settles the {@code TableLayout}, and the one shuffle by which {@code Assembly} fills the
 * blocks.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.table;

import org.jspecify.annotations.NullMarked;
