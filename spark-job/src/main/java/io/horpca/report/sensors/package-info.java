/**
 * The report on a table of time series: the sensors' health, their episodes and their spikes.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.report.sensors;

import org.jspecify.annotations.NullMarked;
