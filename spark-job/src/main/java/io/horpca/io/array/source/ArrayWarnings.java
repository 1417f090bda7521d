package io.horpca.io.array.source;

import io.horpca.io.array.CfDecodedStore;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.ChunkStore;
import io.horpca.io.array.store.ContiguousStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.Tally;
import io.horpca.spark.IdempotentCounter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;

/** The warnings about an array, with the counts that tasks report as they read it. */
final class ArrayWarnings {
  private final String file;
  private final List<Variable> variables;
  private final long cells;
  private final List<Map<Tally, IdempotentCounter>> passes = new ArrayList<>();

  ArrayWarnings(String file, List<Variable> variables, long cells) {
    this.file = file;
    this.variables = variables;
    this.cells = cells;
  }

  /** Returns the counters for one more pass. Plain numbers in one piece have nothing to count. */
  Map<Tally, IdempotentCounter> newCounters(JavaSparkContext spark) {
    Map<Tally, IdempotentCounter> counters = new EnumMap<>(Tally.class);
    if (!variables.stream().allMatch(each -> each.decoded() instanceof ContiguousStore)) {
      Arrays.stream(Tally.values())
          .forEach(tally -> counters.put(tally, new IdempotentCounter(spark)));
    }
    passes.add(counters);
    return counters;
  }

  List<String> list() {
    List<String> warnings = new ArrayList<>();
    for (Variable variable : variables) {
      warnings.addAll(variable.warnings());
      if (variable.decoded() instanceof CfDecodedStore decoded
          && Arrays.stream(decoded.fillValues().doubles()).anyMatch(fill -> fill == 0)) {
        warnings.add("Every 0 in " + file + " is read as missing, since 0 is its fill value.");
      }
    }
    for (Tally tally : Tally.values()) {
      long count =
          passes.stream()
              .flatMap(pass -> Stream.ofNullable(pass.get(tally)))
              .mapToLong(counter -> counter.total(cells).orElse(0))
              .max()
              .orElse(0);
      if (count > 0) {
        warnings.add(describe(tally, count));
      }
    }
    return warnings.stream().distinct().toList();
  }

  private String describe(Tally tally, long count) {
    String missing = "%s cells of %s are read as missing, since they ".formatted(count, file);
    return switch (tally) {
      case ABSENT_CHUNKS -> absentChunks(count);
      case DEFAULT_FILL -> missing + "hold NetCDF's default fill value.";
      case NODATA -> missing + "hold the raster's nodata value.";
      case OUT_OF_RANGE ->
          missing
              + "lie outside its valid range. If they are readings, remove the attributes valid_range, valid_min and valid_max.";
    };
  }

  private String absentChunks(long count) {
    Variable first = variables.get(0);
    if (variables.size() > 1 || !(first.store() instanceof ChunkStore chunks)) {
      return "%s chunks of %s are absent. Their cells are read as their array's fill value."
          .formatted(count, file);
    }
    boolean missing =
        Double.isNaN(chunks.fill())
            || (first.decoded() instanceof CfDecodedStore decoded
                && decoded.isMissing(chunks.fill()));
    return "%d of the %d chunks of %s are absent. Their cells are read as %s."
        .formatted(
            count,
            Extents.cells(Extents.counts(chunks.whole(), chunks.chunk())),
            file,
            missing
                ? "missing"
                : "the fill value, "
                    + chunks.fill()
                    + "; if they stand for missing values, use `missing-value`");
  }
}
