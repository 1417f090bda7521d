/**
 * The model of a fixed camera's scene, its fit to a sample of frames, and the separation of one
 * frame. All of it runs on plain arrays, without Spark.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.model.background.scene;

import org.jspecify.annotations.NullMarked;
