package io.horpca.io.table.time;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;

/**
 * Evenly spaced time slots, numbered from the start of the first period. The slots before {@code
 * firstSlot} and after {@code lastSlot} only pad the first and last periods, and never become
 * output rows. The stored layout includes the grid under the JSON names given here.
 *
 * @param origin the tick of slot 0
 * @param step the number of ticks from one slot to the next
 * @param earlyTolerance how many ticks before a slot's time a reading may be and still belong to it
 * @param slotsPerPeriod the number of slots in a period; 1 if time is not folded
 */
public record TimeGrid(
    @JsonProperty("kind") TimeKind kind,
    @JsonProperty("zone") ZoneId zone,
    @JsonProperty("clock") GridClock clock,
    @JsonProperty("origin") long origin,
    @JsonProperty("step") long step,
    @JsonProperty("lead") long earlyTolerance,
    @JsonProperty("fold") long slotsPerPeriod,
    @JsonProperty("first") long firstSlot,
    @JsonProperty("last") long lastSlot)
    implements Serializable {
  /** Rejects an invalid grid, which a corrupt stored layout could describe. */
  public TimeGrid {
    if (step < 1 || slotsPerPeriod < 1 || firstSlot > lastSlot) {
      throw new IllegalArgumentException("The time grid has no slots");
    }
  }

  /** Returns the slot that a time belongs to. */
  public long slot(long time) {
    return Math.floorDiv(clock.tick(time, zone) - origin + earlyTolerance, step);
  }

  /** Returns the time of a slot. */
  public long time(long slot) {
    return clock.time(origin + slot * step, zone);
  }

  /** Returns the time of a slot as text. */
  public String label(long slot) {
    return kind.format(time(slot), zone);
  }

  /** Returns the number of periods, or of slots if time is not folded. */
  public long periods() {
    return lastSlot / slotsPerPeriod + 1;
  }

  /** Returns a number for the first period, such that all grids {@link #covering} gives agree. */
  public long firstPeriod() {
    return Math.floorDiv(origin, step * slotsPerPeriod);
  }

  /** Returns the number of slots from the first reading to the last. */
  public long slots() {
    return lastSlot - firstSlot + 1;
  }

  /** Returns the length of a number of steps. */
  public TimeSpan span(long steps) {
    TimeSpan.Unit unit = kind == TimeKind.NUMBER ? TimeSpan.Unit.MILLIONTHS : TimeSpan.Unit.MICROS;
    return new TimeSpan(steps * step, clock == GridClock.MONTHS ? TimeSpan.Unit.MONTHS : unit);
  }

  /** Returns this grid moved by whole periods, so that it covers other times. */
  public TimeGrid covering(long earliest, long latest) {
    long from = slot(earliest);
    long shift = Math.floorDiv(from, slotsPerPeriod) * slotsPerPeriod;
    long start = origin + shift * step;
    return new TimeGrid(
        kind,
        zone,
        clock,
        start,
        step,
        earlyTolerance,
        slotsPerPeriod,
        from - shift,
        slot(latest) - shift);
  }

  /**
   * Returns the number of changes of the zone's offset, such as for daylight saving, between the
   * first and the last slot.
   */
  public int clockChanges() {
    Instant end = TimeKind.instant(time(lastSlot));
    int changes = 0;
    for (ZoneOffsetTransition next =
            zone.getRules().nextTransition(TimeKind.instant(time(firstSlot)));
        next != null && !next.getInstant().isAfter(end);
        next = zone.getRules().nextTransition(next.getInstant())) {
      changes++;
    }
    return changes;
  }
}
