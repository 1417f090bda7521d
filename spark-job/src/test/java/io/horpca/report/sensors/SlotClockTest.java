package io.horpca.report.sensors;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.table.time.GridClock;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimeSpan;
import io.horpca.report.page.TimeChart.Tick;
import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;

class SlotClockTest {
  private static SlotClock clock(TimeKind kind, String zone, long step) {
    long origin = TimeKind.micros(Instant.parse("2024-03-30T00:00:00Z"));
    return new SlotClock(
        new TimeGrid(kind, ZoneId.of(zone), GridClock.ELAPSED, origin, step, 0, 1, 0, 999));
  }

  @Test
  void timesFollowTheZonesClockAcrossItsChange() {
    SlotClock clock = clock(TimeKind.INSTANT, "Europe/Paris", TimeSpan.HOUR);
    assertThat(clock.range(24, 25)).isEqualTo("31 Mar 2024, 01:00 to 03:00");
    assertThat(clock.facts())
        .containsExactly("30 Mar 2024 to 10 May 2024", "every hour", "times in Europe/Paris");
    assertThat(clock.axis(0, 1, 100).ticks())
        .containsExactly(
            new Tick(23, "31 Mar"),
            new Tick(46, "1 Apr"),
            new Tick(70, "2 Apr"),
            new Tick(94, "3 Apr"));
  }

  @Test
  void aLabelIsAsExactAsTheStep() {
    assertThat(clock(TimeKind.DATE, "Z", TimeSpan.DAY).label(2)).isEqualTo("1 Apr 2024");
    assertThat(clock(TimeKind.LOCAL, "Z", 10 * TimeSpan.SECOND).label(7))
        .isEqualTo("30 Mar 2024, 00:01:10");
  }

  @Test
  void aDurationTakesTheLargestUnitOfWhichItHasTwo() {
    SlotClock clock = clock(TimeKind.LOCAL, "Z", TimeSpan.HOUR / 4);
    assertThat(clock.duration(6)).isEqualTo("90 minutes");
    assertThat(clock.duration(4 * 36)).isEqualTo("36 hours");
    assertThat(clock.duration(4 * 60)).isEqualTo("2.5 days");
    assertThat(clock(TimeKind.NUMBER, "Z", TimeSpan.SECOND).duration(6)).isEqualTo("6 steps");
  }
}
