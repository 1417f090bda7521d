package io.horpca.io.table.pivot;

import io.horpca.io.result.Coverage;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.RowBatch;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The slots in which the series of a table with time exist. A series is a combination of keys,
 * numbered in row-major order. It lives from its first row to its last, whether or not they hold
 * readings.
 */
public final class Lifetimes {
  /**
   * A series that comes within this many periods of the table's start or end lives to that edge.
   */
  private static final int GRACE_PERIODS = 3;

  private final Engine engine;
  private final TableLayout layout;
  private final TimeGrid slots;

  /** The first and the last slot of each series that exists; null if all exist throughout. */
  private final @Nullable Map<Long, long[]> lives;

  private Lifetimes(Engine engine, TableLayout layout, @Nullable Map<Long, long[]> lives) {
    this.engine = engine;
    this.layout = layout;
    this.lives = lives;
    slots = Objects.requireNonNull(layout.time()).grid();
  }

  /** Returns the lifetimes of series that all last from the table's first slot to its last. */
  public static Lifetimes unlimited(Engine engine, TableLayout layout) {
    return new Lifetimes(engine, layout, null);
  }

  /**
   * Finds the lifetimes in one pass over the cached rows. The driver holds two numbers for each
   * series.
   *
   * @param continued the series that were alive at the end of a table that this one continues. They
   *     live from the start, and throughout if they have no row
   */
  public static Lifetimes of(CachedTable cached, TableLayout layout, LongStream continued) {
    ColumnRoles roles = cached.roles();
    TimeGrid slots = Objects.requireNonNull(layout.time()).grid();
    Map<Long, long[]> lives =
        cached.aggregate(
            batches -> timeRanges(batches, new CooEncoder(roles, layout)),
            (left, right) -> {
              right.forEach(
                  (series, range) ->
                      left.merge(
                          series,
                          range,
                          (a, b) -> new long[] {Math.min(a[0], b[0]), Math.max(a[1], b[1])}));
              return left;
            });
    long grace = GRACE_PERIODS * slots.slotsPerPeriod();
    for (long[] life : lives.values()) {
      long first = slots.slot(life[0]);
      long last = slots.slot(life[1]);
      life[0] = first - slots.firstSlot() <= grace ? slots.firstSlot() : first;
      life[1] = slots.lastSlot() - last <= grace ? slots.lastSlot() : last;
    }
    continued.forEach(
        series ->
            lives.computeIfAbsent(series, silent -> new long[] {0, slots.lastSlot()})[0] =
                slots.firstSlot());
    boolean unlimited =
        lives.size() == layout.keyCombinations()
            && lives.values().stream().allMatch(life -> life[1] - life[0] + 1 == slots.slots());
    return new Lifetimes(cached.batches().engine(), layout, unlimited ? null : lives);
  }

  private static Map<Long, long[]> timeRanges(Iterator<RowBatch> batches, CooEncoder encoder) {
    Map<Long, long[]> ranges = new HashMap<>();
    batches.forEachRemaining(
        batch -> {
          long[] series = encoder.series(batch);
          for (int row = 0; row < series.length; row++) {
            if (series[row] >= 0) {
              long[] range =
                  ranges.computeIfAbsent(
                      series[row], unseen -> new long[] {Long.MAX_VALUE, Long.MIN_VALUE});
              range[0] = Math.min(range[0], batch.times[row]);
              range[1] = Math.max(range[1], batch.times[row]);
            }
          }
        });
    return ranges;
  }

  /** Returns the ascending numbers of the series that live to the table's end; null if all do. */
  public long @Nullable [] survivors() {
    return lives == null
        ? null
        : lives.entrySet().stream()
            .filter(life -> life.getValue()[1] == slots.lastSlot())
            .mapToLong(Map.Entry::getKey)
            .sorted()
            .toArray();
  }

  /** Returns the number of cells at which no reading was due. */
  public long cellsOutside() {
    long due =
        lives == null
            ? layout.keyCombinations() * slots.slots()
            : lives.values().stream().mapToLong(life -> life[1] - life[0] + 1).sum();
    return layout.shape().cells() - due * layout.variables().size();
  }

  /** Returns the {@link Coverage} of each cell, lazily. */
  public BlockTensor coverage(Grid grid) {
    Engine.Shared<Map<Long, long[]>> shared = lives == null ? null : engine.share(lives);
    int keys = layout.keys().size();
    Timeline time = layout.timeline().orElseThrow();
    TimeGrid own = slots;
    return BlockTensor.generate(
        engine,
        grid,
        Precision.SINGLE,
        box ->
            coverage(box, grid.shape(), keys, time, own, shared == null ? null : shared.value()));
  }

  private static DenseBuffer coverage(
      Box box,
      Shape shape,
      int keys,
      Timeline time,
      TimeGrid slots,
      @Nullable Map<Long, long[]> lives) {
    DenseBuffer codes = DenseBuffer.zeros(Precision.SINGLE, box.cells());
    int length = box.extent(time.lastMode());
    long seriesCells = keys == 0 ? shape.cells() : shape.stride(keys - 1);
    for (int offset = 0; offset < codes.length(); offset += length) {
      long index = shape.index(box.coordinates(offset));
      long first = index % (slots.periods() * slots.slotsPerPeriod());
      long[] life = lives == null ? new long[] {0, Long.MAX_VALUE} : lives.get(index / seriesCells);
      for (int i = 0; i < length; i++) {
        long slot = first + i;
        if (slot < slots.firstSlot() || slot > slots.lastSlot()) {
          codes.set(offset + i, (life == null ? Coverage.NEVER_EXISTED : Coverage.PADDING).code());
        } else if (life == null || slot < life[0] || slot > life[1]) {
          codes.set(offset + i, Coverage.NEVER_EXISTED.code());
        }
      }
    }
    return codes;
  }
}
