/**
 * Reads a table as a tensor, and writes a result as a table. This package holds the entry points,
 * and {@code TableSource} runs the steps in this order:
 *
 * <ol>
 *   <li>{@code csv} or {@code sql} opens the files as a {@code Table} of rows.
 *   <li>{@code roles} decides which columns are the time, the keys and the readings, and checks
 *       that against a sample of the scan.
 *   <li>{@code scan} parses the rows once, caches them as columnar batches, and collects
 *       statistics.
 *   <li>{@code infer} derives the {@code TableLayout} from those statistics.
 *   <li>{@code pivot} shuffles the readings into the tensor's blocks.
 *   <li>{@code write} unpivots a result into rows, for {@code TableRows}.
 * </ol>
 *
 * <p>{@code base}, {@code layout} and {@code time} hold the types that the steps share. A
 * <em>reading</em> is one observed value, a <em>key</em> is a categorical column that becomes a
 * mode, and a <em>label</em> is one value of a key.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.table;

import org.jspecify.annotations.NullMarked;
