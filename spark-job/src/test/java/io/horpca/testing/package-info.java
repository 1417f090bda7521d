/** What the tests of every package share. */
@NullMarked
package io.horpca.testing;

import org.jspecify.annotations.NullMarked;
