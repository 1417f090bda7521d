package io.horpca.testing;

import io.delta.storage.HDFSLogStore;
import java.io.IOException;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkEnv;
import org.jspecify.annotations.Nullable;

/**
 * Delta's store of local logs, which lets a test act just before or after a table's next commit.
 */
public final class HookedLogStore extends HDFSLogStore {
  private static final String SETTING = "spark.delta.logStore.file.impl";
  private static final AtomicReference<@Nullable Hook> NEXT = new AtomicReference<>();

  private record Hook(String table, Runnable before, Runnable after) {}

  public HookedLogStore(Configuration settings) {
    super(settings);
  }

  /** Makes the tables that are opened from now on use this store, until {@link #uninstall}. */
  public static void install() {
    SparkEnv.get().conf().set(SETTING, HookedLogStore.class.getName());
  }

  public static void uninstall() {
    SparkEnv.get().conf().remove(SETTING);
  }

  public static void aroundNextCommit(String table, Runnable before, Runnable after) {
    NEXT.set(new Hook(table, before, after));
  }

  /** Stands for the driver's death: nothing after it runs but the handlers of errors. */
  public static void die() {
    throw new IllegalStateException("killed");
  }

  @Override
  public void write(Path path, Iterator<String> actions, Boolean overwrite, Configuration settings)
      throws IOException {
    Hook hook = NEXT.get();
    if (hook == null
        || !path.toString().matches(".*" + Pattern.quote(hook.table) + "/_delta_log/\\d+\\.json")) {
      super.write(path, actions, overwrite, settings);
      return;
    }
    NEXT.set(null);
    hook.before.run();
    super.write(path, actions, overwrite, settings);
    hook.after.run();
  }

  /** Otherwise Delta holds a lock while it commits, and no other thread could. */
  @Override
  public Boolean isPartialWriteVisible(Path path, Configuration settings) {
    return false;
  }
}
