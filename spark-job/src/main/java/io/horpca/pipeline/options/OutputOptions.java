package io.horpca.pipeline.options;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a result goes, and what it holds.
 *
 * @param outputs the names of the outputs to write; null for the default ones
 * @param format null for the input's format
 * @param table the location of a lasting table that gets the rows too
 */
public record OutputOptions(
    String folder,
    @Nullable Set<String> outputs,
    @Nullable String format,
    boolean overwrite,
    @Nullable String table) {
  /** Creates the options of a result that goes to its folder alone. */
  public OutputOptions(
      String folder, @Nullable Set<String> outputs, @Nullable String format, boolean overwrite) {
    this(folder, outputs, format, overwrite, null);
  }

  /** Tells whether the user named an output, so that a run that cannot give it must be refused. */
  public boolean names(String output) {
    return outputs != null && outputs.contains(output);
  }
}
