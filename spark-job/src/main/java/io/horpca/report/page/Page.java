package io.horpca.report.page;

import static io.horpca.report.page.Formatting.escapeHtml;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Builds one self-contained HTML page. All text is escaped, so no label can inject markup.
 *
 * <p>Charts and pictures go in as data, and the browser draws them with the inlined Apache ECharts,
 * so the driver needs neither fonts nor a display. The page's security policy lets it fetch nothing
 * and run no script but its own.
 */
public final class Page {
  private static final String ECHARTS = "/META-INF/resources/webjars/echarts/5.3.1/";
  private static final List<String> SCRIPTS =
      List.of("common.js", "charts.js", "series.js", "calendar.js", "pictures.js", "report.js");
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final String DOCUMENT =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; \
      style-src 'unsafe-inline'; script-src 'sha256-%s'">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <link rel="icon" href="data:,">
      <title>%s</title>
      <style>%s</style>
      </head>
      <body><main>
      %s<noscript><p class="note">Charts and pictures need JavaScript.</p></noscript>
      <footer><details><summary>Made by horpca. Charts by Apache ECharts</summary>
      <pre>%s</pre></details></footer>
      </main>
      <script>%s</script>
      </body>
      </html>
      """;

  private static final int MAX_TITLE_LENGTH = 200;
  private static final int MAX_WARNINGS = 40;

  private static final int MAX_WARNING_LENGTH = 1000;
  private static final int MAX_SETTING_LENGTH = 400;

  private final String title;
  private final List<String> warnings;
  private final StringBuilder body = new StringBuilder();

  /** How much attention something needs. */
  public enum Tone {
    GOOD,
    NEUTRAL,
    MIXED,
    BAD;

    String style() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A headline figure, with what it measures and a line on how to read it. */
  public record Metric(String name, String value, String detail) {}

  /**
   * Starts a page.
   *
   * @param kind what sort of report this is
   * @param input the location of the data, whose last name is the title; it may be empty
   * @param facts a few words each on the extent of the data
   * @param warnings the run's, to which the verdict points
   */
  public Page(String kind, String input, List<String> facts, List<String> warnings) {
    this.warnings = warnings;
    String name = input.replaceFirst("^.*/(?=[^/*?]+/?$)", "");
    title = name.isEmpty() ? kind : Formatting.abbreviate(name, MAX_TITLE_LENGTH);
    within(
        "header",
        "masthead",
        () -> {
          element("p", "kind", kind);
          element("h1", "title", name.isEmpty() ? "Recovered data" : title);
          note(String.join(" · ", facts));
        });
  }

  /** Adds the page's conclusion, and the findings that support it. Warnings cloud a good one. */
  public void verdict(Tone tone, String headline, List<String> findings) {
    within(
        "div",
        "verdict " + (tone == Tone.GOOD && !warnings.isEmpty() ? Tone.NEUTRAL : tone).style(),
        () -> {
          element("strong", "headline", headline);
          within("ul", "findings", () -> findings.forEach(each -> element("li", "finding", each)));
          if (!warnings.isEmpty()) {
            String count = Formatting.count(warnings.size(), "warning");
            body.append("<a href=\"#warnings\">See %s</a>\n".formatted(count));
          }
        });
  }

  /** Starts a section. */
  public void heading(String text) {
    element("h2", "section", text);
  }

  /** Adds a line that explains what follows. */
  public void note(String text) {
    element("p", "note", text);
  }

  /** Adds headline figures, side by side. */
  public void metrics(List<Metric> metrics) {
    within("div", "tiles", () -> metrics.forEach(each -> within("div", "tile", () -> tile(each))));
  }

  private void tile(Metric metric) {
    element("span", "name", metric.name());
    element("strong", "value", metric.value());
    element("span", "detail", metric.detail());
  }

  /** Adds the section of the warnings, if there are any. */
  public void warnings() {
    if (!warnings.isEmpty()) {
      body.append("<h2 class=\"section\" id=\"warnings\">Warnings</h2>\n");
    }
    warnings.stream()
        .limit(MAX_WARNINGS)
        .forEach(text -> element("p", "warning", Formatting.abbreviate(text, MAX_WARNING_LENGTH)));
    if (warnings.size() > MAX_WARNINGS) {
      note("The others are in summary.json.");
    }
  }

  /** Adds the folded last part of the page, for whoever runs the job. */
  public void appendix(Runnable content) {
    within(
        "details",
        "appendix",
        () -> {
          element("summary", "toggle", "How this was computed");
          content.run();
        });
  }

  /** Adds the arguments of {@code submit.sh} that repeat the run, if there are any. */
  public void command(List<String> words) {
    if (!words.isEmpty()) {
      note("This command repeats the run:");
      element(
          "pre",
          "command",
          words.stream()
              .map(Formatting::shellQuote)
              .collect(Collectors.joining(" ", "./submit.sh ", "")));
    }
  }

  /** Adds a table of the settings that were in force, in the map's order. */
  public void settings(Map<String, ?> settings) {
    PageTable table = new PageTable().labels("Setting", "Value, given or chosen");
    settings.forEach(
        (name, value) ->
            table.row(
                List.of(name, Formatting.abbreviate(String.valueOf(value), MAX_SETTING_LENGTH))));
    table(table);
  }

  /** Adds a table. The browser shows the first rows of a long one, and a box to search it. */
  public void table(PageTable table) {
    body.append(table.html());
  }

  /** Adds charts, side by side where they fit. One that can be zoomed takes the whole width. */
  public void charts(List<Chart> charts) {
    columns(
        () ->
            charts.forEach(
                each ->
                    figure(each.focus() == null ? "chart" : "chart wide", each.title(), "", each)));
  }

  /** Adds figures side by side, where they fit. */
  public void columns(Runnable figures) {
    within("div", "columns", figures);
  }

  /**
   * Adds a figure that {@code report.js} draws from its data.
   *
   * @param style starts with the name of the script's function for it
   * @param detail a second line of the caption; it may be empty
   */
  public void figure(String style, String caption, String detail, Object data) {
    body.append("<figure class=\"").append(style).append("\"><figcaption>");
    element("b", "caption", caption);
    element("span", "detail", detail);
    body.append("</figcaption>");
    try {
      // Without a literal "<", no label can end the element.
      String json = JSON.writeValueAsString(data).replace("<", "\\u003c");
      body.append("<script type=\"application/json\">").append(json).append("</script>");
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("Cannot write the data of the figure " + caption, e);
    }
    body.append("</figure>\n");
  }

  private void element(String tag, String style, String text) {
    body.append("<%s class=\"%s\">%s</%s>\n".formatted(tag, style, escapeHtml(text), tag));
  }

  private void within(String tag, String style, Runnable content) {
    body.append("<%s class=\"%s\">\n".formatted(tag, style));
    content.run();
    body.append("</%s>\n".formatted(tag));
  }

  /** Returns the whole page. */
  public String html() {
    String script =
        resource(ECHARTS + "dist/echarts.common.min.js")
            + SCRIPTS.stream()
                .map(Page::resource)
                .collect(Collectors.joining("\n", "\n(function () {\n\"use strict\";\n", "})();"));
    String licences =
        resource(ECHARTS + "NOTICE")
            + resource(ECHARTS + "LICENSE")
            + resource(ECHARTS + "licenses/LICENSE-d3");
    return DOCUMENT.formatted(
        sha256(script),
        escapeHtml(title),
        resource("report.css"),
        body,
        escapeHtml(licences),
        script);
  }

  /** Reads a resource with the line ends that a browser will hash. */
  private static String resource(String name) {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + name + " from the jar", e);
    }
  }

  private static String sha256(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return Base64.getEncoder().encodeToString(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }
}
