/**
 * The command line: the only code that prints, exits, or starts Spark.
 *
 * <p>Internal: anything here may change in any release, except the name of {@link
 * io.horpca.cli.Main}.
 */
@NullMarked
package io.horpca.cli;

import org.jspecify.annotations.NullMarked;
