/**
 * The elements of a self-contained HTML page: text, tables, charts and pictures.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.report.page;

import org.jspecify.annotations.NullMarked;
