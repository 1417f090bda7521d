/**
 * Opening an input: the interfaces of readers and sources, their options, and what every format
 * shares.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io;

import org.jspecify.annotations.NullMarked;
