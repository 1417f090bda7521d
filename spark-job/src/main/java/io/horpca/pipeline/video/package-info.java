/**
 * Streams recordings through the {@code background} model, and writes their events.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.pipeline.video;

import org.jspecify.annotations.NullMarked;
