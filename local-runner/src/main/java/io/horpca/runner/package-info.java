/** The embedded Spark's helpers. Each tool of {@code run.sh} has a package below this one. */
@NullMarked
package io.horpca.runner;

import org.jspecify.annotations.NullMarked;
