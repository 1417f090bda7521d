/**
 * The report on a recording: its activity and its events.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.report.video;

import org.jspecify.annotations.NullMarked;
