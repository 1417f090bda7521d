package io.horpca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.report.page.Formatting;
import io.horpca.testing.SharedData;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

class MainTest extends SparkTest {
  private static final String RECOVER = "recover --input ~/data/input.npy --output ~/out ";

  @TempDir Path temp;

  private record Exit(int code, String out, String err) {}

  /** Runs a command line, in which ~ is the test's folder. */
  private Exit run(String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Session session =
        new Session(new PrintWriter(out), new PrintWriter(err), ProgressDisplay.Style.LINES);
    int code = Main.run(session, line.replace("~", temp.toString()).strip().split(" +"));
    return new Exit(code, out.toString(), err.toString());
  }

  private Exit succeed(String line) {
    Exit exit = run(line);
    assertThat(exit.code()).as(exit.err()).isZero();
    return exit;
  }

  private void generate() {
    succeed("generate --output ~/data --shape 24,20,18 --ranks 2,2,2 --corrupt 0.05 --observe 0.9");
  }

  @Test
  void inspectAccountsForEveryColumn() throws IOException {
    Files.writeString(
        temp.resolve("rows.txt"),
        "site!t!Temp, C!rh!day\na!0!1,250!2!1\na!1!1,500!3!1\nb!0!1,750!4!1\n");
    assertThat(
            succeed("inspect --input ~/rows.txt --delimiter ! --decimal ,")
                .out()
                .replaceAll(" +", " "))
        .contains(
            "Keys site", "Time t", "Readings Temp, C, rh", "Left out day (a part of the time)");
  }

  @Test
  void generateInspectRecoverAndApplyFitTogether() {
    generate();
    assertThat(succeed("inspect --input ~/data/input.npy --block-shape 12,20,18").out())
        .contains("24 x 20 x 18", "2 of 12 x 20 x 18", "--executor-memory 1g");
    Exit recovered = succeed(RECOVER + "--model singleton --cp-rank 2 --rank-threshold 0.02");
    assertThat(recovered.out()).contains("singleton, converged", "2, 2, 2");
    assertThat(recovered.err()).contains("primal").doesNotContain("\r");
    for (String file :
        List.of(
            "low-rank.npy",
            "sparse.npy",
            "repaired.npy",
            "report.html",
            "factors/core.npy",
            "factors/cp-mode-2.npy")) {
      assertThat(temp.resolve("out").resolve(file)).isNotEmptyFile();
    }
    succeed("apply --fit ~/out --input ~/data/input.npy --output ~/next");
    assertThat(temp.resolve("next/repaired.npy")).isNotEmptyFile();
    assertThat(temp.resolve("next/factors")).doesNotExist();
  }

  @Test
  void aTableIsRecoveredContinuedAndWarmStartedInPlace() throws IOException {
    assertThat(run("generate --kind sensors --noise 1 --output ~/data").err())
        .contains("--kind sensors cannot use --noise");
    succeed("generate --kind sensors --output ~/data");
    List<String> lines = Files.readAllLines(temp.resolve("data/sensors.csv"));
    Files.write(temp.resolve("first.csv"), days(lines, "2024-05-(06|07|08|09|10)"));
    Files.write(temp.resolve("later.csv"), days(lines, "2024-05-(07|08|09|10|11)"));
    List<String> today = new ArrayList<>(days(lines, "2024-05-11"));
    today.add("newcomer,2024-05-11T03:00:00Z,10,50,101000");
    Files.write(temp.resolve("today.csv"), today);

    String terminal =
        succeed(
                "recover --input ~/first.csv --modes station --time time --period 1d --output ~/out")
            .out();
    JsonNode cold = summary("out");
    String error =
        Formatting.error(cold.at("/heldOut/variables/humidity/rootMeanSquare").asDouble());
    assertThat(terminal).contains("humidity " + error + ",");
    assertThat(temp.resolve("out/report.html"))
        .content()
        .contains(error + " in humidity", "and 2 other sensors sent nothing for 20 hours");
    // In their own units, errors of pressure are tens of pascals, and those of temperature tenths.
    assertThat(cold.at("/heldOut/overall").isNull()).isTrue();
    assertThat(cold.at("/heldOut/variables/pressure/meanAbsolute").asDouble())
        .isBetween(5.0, 100.0);
    assertThat(cold.at("/heldOut/variables/temperature/meanAbsolute").asDouble())
        .isBetween(0.05, 1.0);

    assertThat(succeed("apply --fit ~/out --input ~/today.csv --output ~/today").err())
        .contains("newcomer");
    assertThat(summary("today").get("shape").toString()).isEqualTo("[7,3,1,24]");

    String warm = "--input ~/later.csv --warm-start ~/out";
    assertThat(succeed("recover " + warm + " --output ~/out --overwrite --outputs repaired").err())
        .doesNotContain("no table layout");
    assertThat(summary("out").get("shape")).isEqualTo(cold.get("shape"));
    assertThat(2 * summary("out").get("iterations").asInt())
        .isLessThan(cold.get("iterations").asInt());

    // That run wrote no factors, so the next cannot follow its table.
    assertThat(succeed("recover " + warm + " --output ~/next --outputs repaired").err())
        .contains("holds no table layout, so only its tuning is reused");
    assertThat(summary("next").get("warnings").toString()).contains("no table layout");
  }

  @Test
  void theTerminalCallsTheForegroundAsTheReportDoes() {
    succeed("generate --kind clip --shape 30,32,48 --output ~/data");
    assertThat(
            succeed(
                    "recover --input ~/data/clip.mp4 --model background --outputs events --output ~/out")
                .out())
        .containsPattern("Foreground +[\\d,]+ of 138,240 values")
        .doesNotContain("Outliers");
  }

  private static List<String> days(List<String> lines, String dates) {
    return lines.stream().filter(line -> line.matches("station.*|.*," + dates + "T.*")).toList();
  }

  private JsonNode summary(String folder) throws IOException {
    return new ObjectMapper().readTree(temp.resolve(folder).resolve("summary.json").toFile());
  }

  @Test
  void aResultOutlivesARefusalAFailureAndARunThatDoesNotConverge() throws IOException {
    generate();
    succeed(RECOVER + "--model singleton --max-iterations 2 --outputs low-rank");
    String before = Files.readString(temp.resolve("out/summary.json"));
    assertThat(run(RECOVER).code()).isEqualTo(2);
    assertThat(run("recover --input ~/absent.npy --output ~/out --overwrite").code()).isEqualTo(2);
    Exit unconverged =
        run(RECOVER + "--model singleton --max-iterations 1 --require-convergence --overwrite");
    assertThat(unconverged.code()).isEqualTo(3);
    assertThat(unconverged.err()).contains("horpca: Not converged");
    assertThat(temp.resolve("out/summary.json")).hasContent(before);
    assertThat(temp.resolve("out").toFile().list()).contains("_SUCCESS").hasSize(4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "--model nonesuch | 'nonesuch' is unknown; use one of auto, background, singleton,",
        "--model tucker --lambda 1 | tucker cannot use --lambda. Leave it out, or choose a model that can: singleton,",
        "--model singleton --ranks 1,2,3 | constrained, tucker",
        "--model singleton --lambda NaN | --lambda is NaN",
        "--model singleton --weights 1,-1,1 | for mode 1",
        "--model singleton --lambda x | Invalid value for option '--lambda'",
        "--tolerance 2 | --tolerance is 2.0",
        "--rank-threshold 1 | --rank-threshold is 1.0",
        "--cp-rank 0 | --cp-rank is 0",
        "--resume | add --checkpoint-dir",
        "--outputs low-rank,everything | 'everything' is unknown",
        "--overwite | --overwrite",
        "--config ~/absent.properties | Cannot read --config"
      })
  void aBadOptionGetsOneLineAndExitCodeTwo(String options, String message) {
    Exit exit = run(RECOVER + options);
    assertThat(exit.code()).isEqualTo(2);
    assertThat(exit.err()).hasLineCount(1).contains(message);
    assertThat(temp).isEmptyDirectory();
  }

  @Test
  void theCommandLineOverridesAConfigFile() throws IOException {
    generate();
    Path config = temp.resolve("job.properties");
    Files.writeString(
        config,
        """
        # A nightly job.
        input = ~/data/input.npy
        output = ~/out
        model = singleton
        outputs = low-rank,sparse
        max-iterations = 50
        missing-value = -200
        overwrite = true
        resume = false
        """
            .replace("~", temp.toString()));
    assertThat(succeed("recover --config ~/job.properties --max-iterations 2").out())
        .contains("after 2 iterations");
    assertThat(
            succeed("recover --config=~/job.properties --outputs=sparse --max-iterations=1").out())
        .contains("after 1 iteration");
    assertThat(temp.resolve("out/low-rank.npy")).doesNotExist();
    succeed("inspect --config ~/job.properties");
    assertThat(run("apply --fit ~/out --config ~/job.properties").err()).contains("cannot use");
    Files.writeString(config, "lamda = 1");
    assertThat(run("recover --config ~/job.properties").err())
        .contains("'lamda', which is no option");
  }

  @Test
  void noSecretOfTheHadoopSettingsIsShownOrStored() throws IOException {
    String secret = "wJalrXUtnFEMI";
    jsc().hadoopConfiguration().set("fs.s3a.secret.key", secret);
    try {
      succeed("generate --output ~/" + secret + " --shape 6,5,4 --ranks 1,1,1");
      Exit done =
          succeed("recover --model singleton --input ~/" + secret + "/input.npy --output ~/out");
      Exit failed = run("inspect --input ~/" + secret + "/absent.npy");
      assertThat(failed.err()).contains("***/absent.npy");
      assertThat(done.out() + done.err() + failed.err()).doesNotContain(secret);
      for (String file : List.of("summary.json", "report.html")) {
        assertThat(Files.readString(temp.resolve("out").resolve(file))).doesNotContain(secret);
      }
    } finally {
      jsc().hadoopConfiguration().unset("fs.s3a.secret.key");
    }
  }

  @Test
  void aSparkThatIsStoppedFromOutsideIsToldWithoutAStackTrace() {
    StringWriter err = new StringWriter();
    Session session =
        new Session(
            new PrintWriter(new StringWriter()), new PrintWriter(err), ProgressDisplay.Style.LINES);
    session.spark().stop();
    assertThat(Failures.report(new IllegalStateException("shut down"), session)).isEqualTo(1);
    assertThat(err.toString()).hasLineCount(1).contains("Spark was stopped");
  }

  @Test
  void theManualNamesEveryOption() throws IOException {
    String manual = Files.readString(SharedData.checkout().resolve("docs/options.md"));
    PrintWriter nowhere = new PrintWriter(new StringWriter());
    Session session = new Session(nowhere, nowhere, ProgressDisplay.Style.LINES);
    for (CommandLine command : Main.commandLine(session).getSubcommands().values()) {
      for (OptionSpec option : command.getCommandSpec().options()) {
        assertThat(manual).containsPattern("`" + option.longestName() + "[ `]");
      }
    }
  }

  @Test
  void messagesRespellExactlyTheOptionsOfTheCommands() {
    PrintWriter ignored = new PrintWriter(new StringWriter());
    CommandLine line = Main.commandLine(new Session(ignored, ignored, ProgressDisplay.Style.LINES));
    Set<String> flags =
        line.getSubcommands().values().stream()
            .flatMap(command -> command.getCommandSpec().options().stream())
            .map(OptionSpec::longestName)
            .filter(flag -> !flag.equals("--help"))
            .collect(Collectors.toSet());
    assertThat(OptionNames.ALL.stream().map(OptionNames::flag)).hasSameElementsAs(flags);
    assertThat(OptionNames.asFlags("`cp-rank` of `site`")).isEqualTo("--cp-rank of `site`");
  }

  @Test
  void theSummaryAndTheReportNameOptionsByTheirFlags() throws IOException {
    generate();
    succeed(RECOVER + "--model singleton --max-iterations 2");
    for (String file : List.of("summary.json", "report.html")) {
      assertThat(temp.resolve("out").resolve(file))
          .content(StandardCharsets.UTF_8)
          .contains("raise --max-iterations or --tolerance")
          .doesNotContain("`tolerance`");
    }
    assertThat(Files.readString(temp.resolve("out/report.html"))).contains("--output DIR");
  }

  @Test
  void helpVersionAndCompletionAnswerOnStandardOutput() {
    assertThat(succeed("--help").out()).contains("recover", "inspect", "generate", "apply");
    assertThat(succeed("recover --help").out()).contains("--lambda", "tr-malm");
    assertThat(succeed("--version").out()).startsWith("horpca ");
    assertThat(succeed("completion").out()).contains("_complete_horpca()", "--checkpoint-dir");
    assertThat(run("recuver").err()).contains("Did you mean recover");
  }
}
