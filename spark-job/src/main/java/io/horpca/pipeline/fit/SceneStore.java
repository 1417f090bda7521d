package io.horpca.pipeline.fit;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.npy.Npy;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.VersionedJson;
import io.horpca.model.background.BackgroundFit;
import io.horpca.model.background.Units;
import io.horpca.model.background.scene.Scene;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Reads and writes a {@link BackgroundFit} in the {@code factors} folder of a result. */
final class SceneStore {
  private static final String INDEX = "scenes.json";

  /** The content of {@code scenes.json}. The pictures of scene N are in {@code scene-N.npy}. */
  record Index(int formatVersion, int timeMode, Units units, List<Scene.Parameters> scenes) {}

  private SceneStore() {}

  /** Returns null for the fit of another model, or of the first release. */
  static @Nullable BackgroundFit read(HadoopStorage storage, Path folder) throws IOException {
    FileSystem files = storage.fileSystem(folder);
    if (!files.exists(new Path(folder, INDEX))) {
      return null;
    }
    Index index = VersionedJson.read(files, new Path(folder, INDEX), Index.class);
    List<Scene> scenes = new ArrayList<>();
    for (Scene.Parameters parameters : index.scenes()) {
      Path file = pictures(folder, scenes.size());
      Block planes = Npy.read(storage, file);
      require(
          planes.box().equals(Box.of(Shape.of(Scene.arraySizes(parameters)))),
          "%s is damaged: its shape is not the one in %s. Recover again.",
          file,
          INDEX);
      scenes.add(Scene.fromArray(parameters, planes.cells().in(Precision.SINGLE).floats()));
    }
    return new BackgroundFit(index.timeMode(), index.units(), List.copyOf(scenes));
  }

  static void write(BackgroundFit fit, HadoopStorage storage, Path folder) throws IOException {
    List<Scene.Parameters> parameters = fit.scenes().stream().map(Scene::parameters).toList();
    VersionedJson.write(
        storage.fileSystem(folder),
        new Path(folder, INDEX),
        new Index(VersionedJson.FORMAT_VERSION, fit.timeMode(), fit.units(), parameters));
    for (int i = 0; i < parameters.size(); i++) {
      DenseBuffer planes = DenseBuffer.of(fit.scenes().get(i).toArray());
      Npy.write(storage, pictures(folder, i), Scene.arraySizes(parameters.get(i)), planes);
    }
  }

  private static Path pictures(Path folder, int scene) {
    return new Path(folder, "scene-" + scene + ".npy");
  }
}
