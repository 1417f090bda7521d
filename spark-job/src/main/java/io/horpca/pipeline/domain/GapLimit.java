package io.horpca.pipeline.domain;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TensorSource;
import io.horpca.io.result.Coverage;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.RowView;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.time.TimeSpan;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Timeline;
import java.io.Serializable;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The longest gap that is filled.
 *
 * @param time the modes of the input along which gaps are measured
 */
public record GapLimit(Timeline time, long steps) implements Serializable {
  /**
   * Returns the limit of some rules, if they have one, or refuses an input that it does not suit.
   */
  public static @Nullable GapLimit of(Rules rules, TensorSource source, @Nullable Timeline time) {
    String text = rules.maxGap();
    if (text == null) {
      return null;
    }
    require(
        time != null,
        "`max-gap` measures gaps in time, and the input has none. Name a table's with `time` or an array's with `smooth`, or leave it out.");
    TimeSpan length = TimeSpan.parse("`max-gap`", text);
    if (length.unit() == TimeSpan.Unit.MILLIONTHS) {
      return new GapLimit(Objects.requireNonNull(time), length.amount() / TimeSpan.SECOND);
    }
    TimeSpan step = stepOf(source);
    require(
        step != null && step.unit() == length.unit(),
        "`max-gap` is %s, which cannot be counted in the steps of this input; give a number of steps.",
        text);
    return new GapLimit(
        Objects.requireNonNull(time), length.amount() / Objects.requireNonNull(step).amount());
  }

  /** Returns the time from one step of a source to the next; null if it does not tell. */
  public static @Nullable TimeSpan stepOf(TensorSource source) {
    return source
        .rows()
        .flatMap(RowView::step)
        .map(own -> TimeSpan.parse("`step`", own))
        .orElse(null);
  }

  /**
   * Returns a result's coverage with the longer gaps marked, lazily. It shuffles if the grid
   * partitions time.
   */
  BlockTensor mark(OutputTensors result) {
    return SeriesCodes.update(result, TensorKey.COVERAGE, time, this::markSeries);
  }

  private void markSeries(Block input, Block codes, int first, int stride, int length) {
    for (int t = 0, start = 0; t <= length; t++) {
      if (t == length
          || Double.isFinite(input.cells().get(first + t * stride))
          || !Coverage.at(codes, first + t * stride).exists()) {
        if (t - start > steps) {
          IntStream.range(start, t)
              .forEach(gap -> codes.cells().set(first + gap * stride, Coverage.LONG_GAP.code()));
        }
        start = t + 1;
      }
    }
  }
}
