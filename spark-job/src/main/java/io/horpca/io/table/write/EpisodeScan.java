package io.horpca.io.table.write;

import io.horpca.tensor.FaultKind;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the runs of faulty readings and of missing cells in one series, given in time order. */
public final class EpisodeScan {
  /**
   * A shorter gap is not listed. With a fifth of the readings lost at random, a gap of this length
   * arises once in 20,000 slots, so what is listed is rarely chance.
   */
  public static final int MIN_OUTAGE = 6;

  private static final String OUTAGE = "outage";

  /**
   * A lasting fault or an outage.
   *
   * @param last the time of its last cell
   * @param readings the number that are faulty, or else missing
   */
  public record Span(int first, int last, int readings, String kind) implements Serializable {
    /** Tells whether readings are missing here, and not faulty. */
    public boolean isOutage() {
      return kind.equals(OUTAGE);
    }

    Span extendedTo(int time) {
      return new Span(first, time, readings + 1, kind);
    }
  }

  private final List<Span> found = new ArrayList<>();
  private @Nullable Span fault;
  private @Nullable Span gap;

  /** Takes a cell at which a reading was due and none came. It does not end a fault. */
  public void missing(int time) {
    gap = gap == null ? new Span(time, time, 1, OUTAGE) : gap.extendedTo(time);
  }

  /** Takes a reading. Its kind is that of a spike if it is in no lasting fault. */
  public void reading(int time, FaultKind kind) {
    endGap();
    if (fault != null && fault.kind().equals(kind.label())) {
      fault = fault.extendedTo(time);
    } else {
      endFault();
      fault = kind == FaultKind.SPIKE ? null : new Span(time, time, 1, kind.label());
    }
  }

  /** Returns the episodes in the order of their starts. */
  public List<Span> finish() {
    endGap();
    endFault();
    return found.stream().sorted(Comparator.comparingInt(Span::first)).toList();
  }

  private void endGap() {
    if (gap != null && gap.readings() >= MIN_OUTAGE) {
      found.add(gap);
    }
    gap = null;
  }

  private void endFault() {
    if (fault != null) {
      found.add(fault);
    }
    fault = null;
  }
}
