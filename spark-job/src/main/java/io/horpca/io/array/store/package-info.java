/**
 * Turns stored bytes into blocks of cells, whatever the format that describes them.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.array.store;

import org.jspecify.annotations.NullMarked;
