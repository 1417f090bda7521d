package io.horpca.compatibility;

import io.horpca.Horpca;
import io.horpca.Layout;
import io.horpca.Model;
import io.horpca.Options;
import io.horpca.Output;
import io.horpca.Output.Part;
import io.horpca.ProgressListener;
import io.horpca.RecoveryEstimator;
import io.horpca.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Small inputs, and the runs that store fits, pipelines and checkpoints of them. It uses only the
 * public API and nothing else in the tests, so it also runs against a released jar. The inputs must
 * stay the same bit for bit, because a checkpoint holds a digest of its input.
 */
record StoredFixtures(SparkSession session, Path folder) {
  static final int FRAMES = 24;
  static final int SIDE = 8;

  private static final long[] SHAPE = {12, 10, 8};
  private static final String KILLED = "killed";

  /** A run that is killed once it has saved a checkpoint. */
  enum Interrupted {
    AUTO_SEARCH(Model.AUTO, "search", 0),
    AUTO_FIT(Model.AUTO, "fit", 12),
    /** A warm start's trial, which also scores held-out cells. */
    AUTO_WARM(Model.AUTO, "warm", 12),
    BACKGROUND(Model.BACKGROUND, "", 6),
    MIXTURE(Model.MIXTURE, "", 3),
    SINGLETON_PENALIZED(Model.SINGLETON_PENALIZED, "", 15),
    CONSTRAINED(Model.CONSTRAINED, "constrained", 3),
    TR_MALM(Model.TR_MALM, "", 3);

    final Model model;
    final int iteration;
    private final String stage;

    Interrupted(Model model, String stage, int iteration) {
      this.model = model;
      this.stage = stage;
      this.iteration = iteration;
    }

    String checkpoints() {
      return "interrupted/" + name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns the folder of the same run's result, had it not been killed. */
    String result() {
      return "finished/" + (this == AUTO_WARM ? "auto-warm" : model);
    }
  }

  /** Writes all fixtures into the working folder. */
  public static void main(String[] args) throws IOException {
    try (SparkSession session = SparkSession.builder().master("local[2]").getOrCreate()) {
      new StoredFixtures(session, Path.of("")).writeAll();
    }
  }

  void writeAll() throws IOException {
    writeTableFit();
    writePipelines();
    for (Interrupted run : Interrupted.values()) {
      if (!Files.exists(folder.resolve(run.result()))) {
        Output output = Output.to(path(run.result()));
        Horpca.recover(
            input(run),
            options(run).build(),
            run == Interrupted.BACKGROUND
                ? output.only(Part.LOW_RANK, Part.FACTORS)
                : output.only(Part.LOW_RANK));
      }
      if (run != Interrupted.BACKGROUND) { // It has no iteration to interrupt.
        interrupt(run);
      }
    }
  }

  String path(String name) {
    return folder.resolve(name).toString();
  }

  JavaSparkContext spark() {
    return JavaSparkContext.fromSparkContext(session.sparkContext());
  }

  private void writeTableFit() throws IOException {
    Path history = writeCsv(folder.resolve("history.csv"), 0, 8);
    Layout layout =
        Layout.builder()
            .modes("site")
            .time("time")
            .timeZone("Europe/Paris")
            .period("1d")
            .missingValues(-999)
            .duplicates(Layout.Duplicates.LAST)
            .build();
    Tensor table = Tensor.read(spark(), history.toString(), layout);
    Horpca.recover(table, Options.defaults(), Output.to(path("table")).only(Part.FACTORS));
    Files.delete(history);
  }

  /** Returns the true reading of a site, in the given 4-hour slot since the start of 2024. */
  static double reading(int site, int slot, String variable) {
    double load = (2 + site) * (3 + StrictMath.sin(slot * Math.PI / 3)) * (4 + slot / 6 % 3);
    return variable.equals("kw") ? load : load / 8;
  }

  /** Writes days of four sites' readings. Each day has one spike and one marked gap in kw. */
  static Path writeCsv(Path file, int fromDay, int toDay) throws IOException {
    List<String> lines = new ArrayList<>(List.of("site,time,kw,amps"));
    for (int slot = 6 * fromDay; slot < 6 * toDay; slot++) {
      LocalDateTime time = LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(4L * slot);
      for (int site = 0; site < 4; site++) {
        int cell = (slot % 6 * 4 + site + 24 - slot / 6 * 5 % 24) % 24;
        double kw = cell == 0 ? 900 : cell == 13 ? -999 : reading(site, slot, "kw");
        lines.add("s" + site + "," + time + ":00," + kw + "," + reading(site, slot, "amps"));
      }
    }
    return Files.write(file, lines);
  }

  private void writePipelines() throws IOException {
    RecoveryEstimator stage =
        new RecoveryEstimator("recovery").setModeCols("meter").setTimeCols("time");
    stage
        .setValueCols("kw")
        .with(stage.timeZone(), "UTC")
        .with(stage.step(), "4h")
        .with(stage.period(), "1d")
        .with(stage.missingValues(), new double[] {-999})
        .with(stage.model(), "constrained")
        .with(stage.ranks(), new int[] {1, 1, 1})
        .with(stage.maxIter(), 300)
        .with(stage.seed(), 7L);
    Pipeline pipeline = new Pipeline("pipeline").setStages(new PipelineStage[] {stage});
    pipeline.save(path("pipeline"));
    pipeline.fit(meterRows(0, 8)).save(path("pipeline-model"));
  }

  /** Returns days of rank-1 loads. Day d has a spike in its row d, and a gap in its row 20 + d. */
  Dataset<Row> meterRows(int fromDay, int toDay) {
    return session
        .range(fromDay * 36L, toDay * 36L, 1, 1)
        .selectExpr("id", "id % 6 as meter", "id div 6 as slot", "id % 36 - id div 36 as place")
        .selectExpr(
            "id",
            "meter",
            "place",
            "timestamp_seconds(1704067200 + slot * 14400) as time",
            "(2 + meter / 4) * (3 + sin(slot * pi() / 3)) * (2 + slot div 6 % 3 / 4) as truth")
        .selectExpr("*", "case place when 0 then 900 when 20 then -999 else truth end as kw");
  }

  Tensor input(Interrupted run) {
    return run == Interrupted.BACKGROUND
        ? Tensor.of(spark(), clip(0, FRAMES), FRAMES, SIDE, SIDE)
        : Tensor.of(spark(), damaged(), SHAPE);
  }

  Options.Builder options(Interrupted run) {
    Options.Builder options = Options.builder().model(run.model);
    if (run == Interrupted.BACKGROUND) {
      return options;
    }
    options.blockShape(6, 10, 8).precision(Options.Precision.SINGLE);
    if (run == Interrupted.AUTO_WARM) {
      return options.warmStart(path(Interrupted.AUTO_FIT.result()));
    }
    return run.model == Model.AUTO ? options : options.maxIterations(2 * run.iteration);
  }

  private void interrupt(Interrupted run) {
    ProgressListener killer =
        (stage, step, done) -> {
          if (stage.endsWith(run.stage) && step.number() > run.iteration) {
            throw new IllegalStateException(KILLED);
          }
        };
    Options options =
        options(run)
            .checkpointDir(path(run.checkpoints()))
            .checkpointEvery(Math.max(1, run.iteration))
            .progress(killer)
            .build();
    try {
      Horpca.recover(input(run), options).close();
    } catch (IllegalStateException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (KILLED.equals(cause.getMessage())) {
          return;
        }
      }
      throw e;
    }
    throw new AssertionError(run + " finished before it could be killed");
  }

  /** Returns a tensor of rank 2 in every mode. */
  static double[] truth() {
    double[] cells = new double[12 * 10 * 8];
    Arrays.setAll(cells, i -> 3 * StrictMath.sin(0.7 * (i / 80) + 0.9 * (i / 8 % 10) + i % 8));
    return cells;
  }

  /** Returns the truth with a little noise, 3% gross errors and 5% gaps. */
  private static double[] damaged() {
    Random random = new Random(1);
    double[] cells = truth();
    for (int i = 0; i < cells.length; i++) {
      double draw = random.nextDouble();
      cells[i] += draw < 0.05 ? Double.NaN : (draw < 0.08 ? 30 : 0.2) * (random.nextDouble() - 0.5);
    }
    return cells;
  }

  /** Returns the frames of a textured scene under a light that changes. */
  static double[] background(int fromFrame, int toFrame) {
    double[] cells = new double[(toFrame - fromFrame) * SIDE * SIDE];
    for (int i = 0; i < cells.length; i++) {
      double light = 1 + 0.2 * StrictMath.sin(0.5 * (fromFrame + i / (SIDE * SIDE)));
      cells[i] = light * (60 + i % (SIDE * SIDE) * 37 % 64);
    }
    return cells;
  }

  /** Returns those frames with noise, and with a bright square of 2 x 2 pixels that moves. */
  static double[] clip(int fromFrame, int toFrame) {
    Random random = new Random(fromFrame);
    double[] cells = background(fromFrame, toFrame);
    for (int i = 0; i < cells.length; i++) {
      int frame = fromFrame + i / (SIDE * SIDE);
      boolean covered = i / SIDE % SIDE / 2 == frame / 4 % 4 && i % SIDE / 2 == frame % 4;
      cells[i] = covered ? 250 : cells[i] + 2 * (random.nextDouble() - 0.5);
    }
    return cells;
  }
}
