package io.horpca.pipeline.fit;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.decompose.CpDecomposition;
import io.horpca.decompose.TuckerDecomposition;
import io.horpca.io.SavedLayout;
import io.horpca.io.array.npy.Npy;
import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.VersionedJson;
import io.horpca.linalg.Matrix;
import io.horpca.model.series.NeighbourhoodModel;
import io.horpca.model.series.SeriesModel;
import io.horpca.model.series.fill.Filler;
import io.horpca.model.series.incremental.SlidingWindow;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.pipeline.domain.LastTotals;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Block;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Reads and writes a {@link FittedModel} as the {@code factors} folder of a result. */
public final class FitStore {
  /** The name of the folder. */
  public static final String FOLDER = "factors";

  private static final String INDEX = "fit.json";
  private static final String TABLE = "table.json";
  private static final String SERIES = "series.json";
  private static final String WINDOW = "window.json";
  private static final String WINDOW_CELLS = "window.npy";
  private static final String CORE = "core.npy";
  private static final String CP_WEIGHTS = "cp-weights.npy";

  /**
   * {@code fit.json}: which arrays are stored beside it, and what their rows and units mean.
   *
   * @param cpError null if there are no CP factors
   * @param emptySlices for each mode, those that had no reading. The first release stored none
   */
  record Index(
      int formatVersion,
      boolean factors,
      boolean core,
      @Nullable Double cpError,
      List<Axis> axes,
      @Nullable Timeline timeline,
      @Nullable Scaling scaling,
      @Nullable LastTotals lastTotals,
      @Nullable List<List<Integer>> emptySlices) {}

  /** The content of {@code series.json}. */
  record StoredSeries(int formatVersion, List<NeighbourhoodModel> neighbourhoods, Filler filler) {}

  /** {@code window.json}: the periods of {@code window.npy}. */
  record StoredWindow(int formatVersion, int period, List<Long> periods) {}

  private FitStore() {}

  /** Reads the fit of the result in a folder, whose summary has its shape and ranks. */
  public static FittedModel read(HadoopStorage storage, Path result, RunSummary summary)
      throws IOException {
    Path folder = new Path(result, FOLDER);
    FileSystem files = storage.fileSystem(folder);
    require(
        files.exists(new Path(folder, INDEX)),
        "%s holds no factors; name the result of a recover with factors among its `outputs`.",
        result);
    Index index = VersionedJson.read(files, new Path(folder, INDEX), Index.class);
    int order = index.axes().size();
    List<Matrix> matrices = readEach(storage, folder, "mode-", index.factors() ? order : 0);
    TuckerDecomposition tucker = index.core() ? readTucker(storage, folder, matrices) : null;
    CpDecomposition cp = null;
    if (index.cpError() != null) {
      double[] weights = Npy.read(storage, new Path(folder, CP_WEIGHTS)).cells().doubles();
      List<Matrix> loadings = readEach(storage, folder, "cp-mode-", order);
      cp = new CpDecomposition(Arrays.stream(weights).boxed().toList(), loadings, index.cpError());
    }
    SavedLayout layout = readTableLayout(storage, result);
    SeriesModel series = null;
    if (files.exists(new Path(folder, SERIES))) {
      StoredSeries stored = VersionedJson.read(files, new Path(folder, SERIES), StoredSeries.class);
      series = new SeriesModel(stored.neighbourhoods(), stored.filler());
    } else if (layout != null && index.timeline() != null && summary.model().equals("auto")) {
      series = SeriesModel.EMPTY;
    }
    return new FittedModel(
        summary.shape(),
        tucker == null ? summary.ranks() : tucker.ranks(),
        index.axes(),
        index.timeline(),
        index.scaling(),
        layout,
        matrices,
        tucker,
        cp,
        series,
        tucker != null && files.exists(new Path(folder, WINDOW))
            ? readWindow(storage, folder, tucker.shape(), index.timeline())
            : null,
        index.lastTotals(),
        index.emptySlices() == null ? emptySlicesOf(summary) : index.emptySlices(),
        SceneStore.read(storage, folder));
  }

  /** The first release recorded empty slices only in a warning, which names at most a few. */
  private static @Nullable List<List<Integer>> emptySlicesOf(RunSummary summary) {
    return summary.warnings().stream().anyMatch(text -> text.startsWith("No reading at all in"))
        ? null
        : Collections.nCopies(summary.shape().size(), List.of());
  }

  /** Reads how the run in a folder read its table; null if it read none, or wrote no factors. */
  public static @Nullable SavedLayout readTableLayout(HadoopStorage storage, Path result)
      throws IOException {
    Path file = new Path(new Path(result, FOLDER), TABLE);
    FileSystem files = storage.fileSystem(file);
    return files.exists(file) ? new SavedLayout(FileTree.readText(files, file)) : null;
  }

  /** Writes a fit into the folder of a result. */
  public static void write(FittedModel fit, HadoopStorage storage, Path result) throws IOException {
    TuckerDecomposition tucker = fit.tucker();
    CpDecomposition cp = fit.cp();
    SavedLayout table = fit.tableLayout();
    Index index =
        new Index(
            VersionedJson.FORMAT_VERSION,
            !fit.factors().isEmpty(),
            tucker != null,
            cp == null ? null : cp.error(),
            fit.axes(),
            fit.timeline(),
            fit.scaling(),
            fit.totals(),
            fit.emptySlices());
    Path folder = new Path(result, FOLDER);
    FileSystem files = storage.fileSystem(folder);
    VersionedJson.write(files, new Path(folder, INDEX), index);
    if (table != null) {
      FileTree.writeText(files, new Path(folder, TABLE), table.json());
    }
    SeriesModel series = fit.series();
    if (series != null) {
      VersionedJson.write(
          files,
          new Path(folder, SERIES),
          new StoredSeries(VersionedJson.FORMAT_VERSION, series.neighbourhoods(), series.filler()));
    }
    if (fit.window() != null) {
      writeWindow(fit.window(), storage, folder);
    }
    if (fit.background() != null) {
      SceneStore.write(fit.background(), storage, folder);
    }
    writeEach(storage, folder, "mode-", fit.factors());
    if (tucker != null) {
      long[] ranks = tucker.ranks().stream().mapToLong(Integer::longValue).toArray();
      Npy.write(storage, new Path(folder, CORE), ranks, tucker.core());
    }
    if (cp != null) {
      double[] weights = cp.weights().stream().mapToDouble(Double::doubleValue).toArray();
      Npy.write(storage, new Path(folder, CP_WEIGHTS), new long[] {weights.length}, weights);
      writeEach(storage, folder, "cp-mode-", cp.loadings());
    }
  }

  private static void writeWindow(SlidingWindow window, HadoopStorage storage, Path folder)
      throws IOException {
    List<Long> periods = Arrays.stream(window.periods()).boxed().toList();
    VersionedJson.write(
        storage.fileSystem(folder),
        new Path(folder, WINDOW),
        new StoredWindow(VersionedJson.FORMAT_VERSION, window.period(), periods));
    double[] cells =
        Stream.of(window.readings(), window.fills())
            .flatMap(Arrays::stream)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    long[] sizes = {2, window.readings().length, (long) periods.size() * window.period()};
    Npy.write(storage, new Path(folder, WINDOW_CELLS), sizes, cells);
  }

  private static SlidingWindow readWindow(
      HadoopStorage storage, Path folder, Shape shape, @Nullable Timeline time) throws IOException {
    StoredWindow stored =
        VersionedJson.read(
            storage.fileSystem(folder), new Path(folder, WINDOW), StoredWindow.class);
    Block array = Npy.read(storage, new Path(folder, WINDOW_CELLS));
    int series = time == null ? 0 : (int) new SeriesAxes(shape, time, null).series();
    int times = stored.periods().size() * stored.period();
    require(
        Arrays.equals(array.box().extents(), new int[] {2, series, times}),
        "%s is damaged: its %s does not have the series and periods of the fit.",
        folder,
        WINDOW_CELLS);
    double[][][] parts = new double[2][series][times];
    for (int row = 0; row < 2 * series; row++) {
      array.cells().read(row * times, parts[row / series][row % series], 0, times);
    }
    long[] periods = stored.periods().stream().mapToLong(Long::longValue).toArray();
    return new SlidingWindow(stored.period(), periods, parts[0], parts[1]);
  }

  private static TuckerDecomposition readTucker(
      HadoopStorage storage, Path folder, List<Matrix> matrices) throws IOException {
    Block core = Npy.read(storage, new Path(folder, CORE));
    require(
        Arrays.equals(core.box().extents(), matrices.stream().mapToInt(Matrix::columns).toArray()),
        "%s is damaged: its core and its factors are not of the same ranks.",
        folder);
    return new TuckerDecomposition(core.cells().doubles(), matrices);
  }

  private static List<Matrix> readEach(HadoopStorage storage, Path folder, String prefix, int count)
      throws IOException {
    List<Matrix> matrices = new ArrayList<>();
    for (int mode = 0; mode < count; mode++) {
      matrices.add(Npy.readMatrix(storage, new Path(folder, prefix + mode + ".npy")));
    }
    return matrices;
  }

  private static void writeEach(
      HadoopStorage storage, Path folder, String prefix, List<Matrix> matrices) throws IOException {
    for (int mode = 0; mode < matrices.size(); mode++) {
      Npy.write(storage, new Path(folder, prefix + mode + ".npy"), matrices.get(mode));
    }
  }
}
