package io.horpca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.testing.SharedData;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of the production page, as they are written there, for three nights. */
class NightlyRecipeTest extends SparkTest {
  private static final LocalDate FIRST_FIT = LocalDate.of(2024, 5, 14);

  @TempDir Path lake;

  private final List<String> changedSettings = new ArrayList<>();

  @AfterEach
  void restoreSettings() {
    changedSettings.forEach(session().conf()::unset);
  }

  @Test
  void threeNightsMakeOneCleanTable() throws IOException {
    Map<String, List<String>> days = writePartitions();
    List<String> commands =
        Pattern.compile("(?s)```sh\n(horpca .*?)```")
            .matcher(Files.readString(SharedData.checkout().resolve("docs/production.md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    assertThat(commands).hasSize(2);

    run(commands.get(0), FIRST_FIT);
    // The nights need no history.
    Files.writeString(lake.resolve("readings/day=" + FIRST_FIT + "/part.csv"), "\"damaged");
    int rows = 0;
    for (int night = 1; night <= 3; night++) {
      LocalDate day = FIRST_FIT.plusDays(night);
      run(commands.get(1), day);
      rows += Objects.requireNonNull(days.get(day.toString())).size();
      assertThat(lake.resolve("fits/" + day + "/_SUCCESS")).exists();
    }

    List<JsonNode> log = new ArrayList<>();
    for (int version = 0; version < 3; version++) {
      for (String action :
          Files.readAllLines(lake.resolve("clean/_delta_log/%020d.json".formatted(version)))) {
        log.add(new ObjectMapper().readTree(action));
      }
    }
    assertThat(log).filteredOn(action -> action.has("metaData")).hasSize(1);
    assertThat(log).noneMatch(action -> action.has("remove"));
    List<JsonNode> files = new ArrayList<>();
    for (JsonNode action : log.stream().filter(each -> each.has("add")).toList()) {
      files.add(new ObjectMapper().readTree(action.at("/add/stats").asText()));
    }
    assertThat(files.stream().mapToInt(file -> file.get("numRecords").asInt()).sum())
        .isEqualTo(rows);
    assertThat(files)
        .anyMatch(file -> file.at("/maxValues/temperature").asText().startsWith("9999"))
        .allMatch(file -> file.at("/nullCount/temperature_repaired").asInt(-1) == 0)
        .allMatch(file -> file.at("/maxValues/temperature_repaired").asDouble(99) < 40);
  }

  /** Splits the sample table into a folder for each day, and returns each day's rows. */
  private Map<String, List<String>> writePartitions() throws IOException {
    List<String> lines =
        Files.readAllLines(SharedData.checkout().resolve("data-samples/sensors/sensors.csv"));
    Map<String, List<String>> days =
        lines.stream()
            .skip(1)
            .collect(Collectors.groupingBy(line -> line.split(",", -1)[1].substring(0, 10)));
    for (Map.Entry<String, List<String>> day : days.entrySet()) {
      Path folder = Files.createDirectories(lake.resolve("readings/day=" + day.getKey()));
      Files.write(
          folder.resolve("part.csv"),
          Stream.concat(Stream.of(lines.get(0)), day.getValue().stream()).toList());
    }
    return days;
  }

  /** Does the work of the shell and of the launcher, which would start a JVM for each command. */
  private void run(String command, LocalDate day) {
    List<String> words =
        Pattern.compile("\"[^\"]*\"|[^\\s\\\\]+")
            .matcher(command)
            .results()
            .skip(1)
            .map(
                word ->
                    word.group()
                        .replace("\"", "")
                        .replace("$DAY_BEFORE", day.minusDays(1).toString())
                        .replace("$DAY", day.toString())
                        .replace("$LAKE", lake.toString()))
            .toList();
    if (words.get(0).equals("--conf")) {
      String[] setting = words.get(1).split("=", 2);
      session().conf().set(setting[0], setting[1]);
      changedSettings.add(setting[0]);
      words = words.subList(2, words.size());
    }
    StringWriter err = new StringWriter();
    Session session =
        new Session(
            new PrintWriter(new StringWriter()), new PrintWriter(err), ProgressDisplay.Style.LINES);
    assertThat(Main.run(session, words.toArray(String[]::new))).as(err.toString()).isZero();
  }
}
