package io.horpca;

import io.horpca.run.Locations;
import io.horpca.run.RunSummary;
import io.horpca.tensor.Storage;
import java.io.IOException;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * What a run takes over from an earlier result.
 *
 * @param settings of that result's summary; null for a cold start
 * @param table how that run read its table; null if it read none, or wrote no factors
 */
record EarlierRun(@Nullable Map<String, Object> settings, @Nullable String table) {
  /** Reads the result in a folder, if one was named. */
  static EarlierRun from(Storage storage, @Nullable String folder) throws IOException {
    if (folder == null) {
      return new EarlierRun(null, null);
    }
    Path path = Locations.path(storage, "--warm-start", folder);
    RunSummary run = RunSummary.read(storage.fileSystem(path), "--warm-start", path);
    return new EarlierRun(run.settings(), Factors.readTable(storage, path));
  }

  /** Returns the input, read as the next window of the earlier table. */
  Tensor following(Tensor input) {
    String layout = table;
    return layout == null ? input : input.continuing(options -> options.after(layout));
  }
}
