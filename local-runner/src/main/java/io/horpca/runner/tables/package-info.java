/** The benchmark of loading tables. */
@NullMarked
package io.horpca.runner.tables;

import org.jspecify.annotations.NullMarked;
