package io.horpca.report.page;

import static io.horpca.report.page.Formatting.escapeHtml;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.horpca.report.page.Page.Tone;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Builds a table of a {@link Page}: first its columns, then its rows. All text is escaped. */
public final class PageTable {
  private final List<String> styles = new ArrayList<>();
  private final StringBuilder head = new StringBuilder();
  private final StringBuilder rows = new StringBuilder();

  /** The content of a cell. */
  public static final class Entry {
    private final String html;

    private Entry(String html) {
      this.html = html;
    }

    /** Returns plain text. */
    public static Entry of(String text) {
      return new Entry(escapeHtml(text));
    }

    /** Returns text that links to a file, given its path from the page's folder. */
    public static Entry link(String text, String path) {
      String url = URLEncoder.encode(path, UTF_8).replace("+", "%20").replace("%2F", "/");
      return new Entry("<a href=\"./%s\">%s</a>".formatted(url, escapeHtml(text)));
    }

    /** Returns a count, which is a dash if it is zero, so that the others stand out. */
    public static Entry count(long count) {
      return of(count == 0 ? "–" : Formatting.count(count));
    }

    /** Returns a status on a coloured ground. */
    public static Entry badge(Tone tone, String text) {
      return new Entry("<mark class=\"%s\">%s</mark>".formatted(tone.style(), escapeHtml(text)));
    }

    /** Returns a percentage beside a bar of that length. */
    public static Entry share(long part, long whole) {
      return new Entry(
          String.format(
              Locale.ROOT,
              "%s<i style=\"--share:%.1f%%\"></i>",
              escapeHtml(Formatting.percentage(part, whole).replaceFirst("^(\\d\\d)%", "$1.0%")),
              100.0 * (double) part / (double) Math.max(1, whole)));
    }
  }

  /** Adds columns of text. */
  public PageTable labels(String... names) {
    return columns("label", names);
  }

  /** Adds columns of numbers. */
  public PageTable numbers(String... names) {
    return columns("number", names);
  }

  /** Adds a column of sentences. */
  public PageTable prose(String name) {
    return columns("prose", name);
  }

  private PageTable columns(String style, String... names) {
    for (String name : names) {
      styles.add(style);
      head.append("<th class=\"%s\">%s</th>".formatted(style, escapeHtml(name)));
    }
    return this;
  }

  /** Adds a row of plain text. */
  public void row(List<String> texts) {
    row(texts.stream().map(Entry::of).toArray(Entry[]::new));
  }

  /** Adds a row. */
  public void row(Entry... entries) {
    rows.append("<tr>");
    for (int column = 0; column < entries.length; column++) {
      rows.append("<td class=\"%s\">%s</td>".formatted(styles.get(column), entries[column].html));
    }
    rows.append("</tr>\n");
  }

  String html() {
    return "<div class=\"table\"><table><thead><tr>%s</tr></thead><tbody>\n%s</tbody></table></div>\n"
        .formatted(head, rows);
  }
}
