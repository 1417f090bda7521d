/**
 * Reads times as tables hold them, and puts them on a grid. Knows nothing of Spark.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.table.time;

import org.jspecify.annotations.NullMarked;
