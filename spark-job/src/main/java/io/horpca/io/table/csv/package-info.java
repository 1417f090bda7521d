/**
 * Reads delimited text and workbooks without Spark SQL, detecting its encoding, delimiter and
 * header.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.table.csv;

import org.jspecify.annotations.NullMarked;
