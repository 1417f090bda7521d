/**
 * Video files and folders of frames, as tensors of (frame, row, column, channel).
 *
 * <p>Footage is cut into stretches that decode on their own. One job surveys them, which counts the
 * frames and finds damage; a second decodes them into blocks. Results go the other way: executors
 * render and encode runs of frames, and one task joins the compressed packets into a file.
 *
 * <p>Internal: anything here may change in any release.
 */
@NullMarked
package io.horpca.io.video;

import org.jspecify.annotations.NullMarked;
