package io.horpca.io.table.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Writes small workbooks. A row is its cells between bars; {@code 45364@14} is a number in the
 * format 14, and a cell that starts with {@code <} is XML.
 */
final class TestWorkbook {
  /** The built-in formats General, date, time, and date with time; then ours. */
  private static final List<String> FORMATS = List.of("0", "14", "20", "22", "164", "165", "166");

  private final Map<String, String> sheets = new LinkedHashMap<>();
  private boolean from1904;

  TestWorkbook from1904() {
    from1904 = true;
    return this;
  }

  TestWorkbook sheet(String name, String... rows) {
    StringBuilder xml = new StringBuilder("<worksheet><sheetData>");
    for (int row = 1; row <= rows.length; row++) {
      xml.append("<row r='%d'>".formatted(row));
      String[] cells = rows[row - 1].split("\\|", -1);
      for (int column = 0; column < cells.length; column++) {
        if (!cells[column].isEmpty()) {
          xml.append("<c r='%c%d' %s</c>".formatted('A' + column, row, cell(cells[column])));
        }
      }
      xml.append("</row>");
    }
    sheets.put(name, xml + "</sheetData></worksheet>");
    return this;
  }

  private static String cell(String text) {
    if (text.matches("[-\\d.]+(@\\d+)?")) {
      String[] parts = (text + "@0").split("@", -1);
      return "s='%d'><v>%s</v>".formatted(FORMATS.indexOf(parts[1]), parts[0]);
    }
    if (text.startsWith("#")) {
      return "t='e'><v>" + text + "</v>";
    }
    return text.startsWith("<") ? ">" + text : "t='inlineStr'><is><t>" + text + "</t></is>";
  }

  byte[] bytes() throws IOException {
    Map<String, String> parts = new LinkedHashMap<>();
    StringBuilder listed = new StringBuilder();
    StringBuilder links = new StringBuilder();
    sheets.forEach(
        (name, xml) -> {
          int id = parts.size() + 1;
          parts.put("xl/worksheets/s" + id + ".xml", xml);
          listed.append("<sheet name='%s' sheetId='%d' r:id='r%2$d'/>".formatted(name, id));
          links.append("<Relationship Id='r%d' Target='worksheets/s%1$d.xml'/>".formatted(id));
        });
    parts.put(
        "[Content_Types].xml",
        "<Types><Override PartName='/xl/styles.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml'/></Types>");
    parts.put(
        "xl/workbook.xml",
        "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><workbookPr date1904='%d'/><sheets>%s</sheets></workbook>"
            .formatted(from1904 ? 1 : 0, listed));
    parts.put("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
    parts.put(
        "xl/styles.xml",
        "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='000'/>"
            + "<numFmt numFmtId='165' formatCode='[Red]0.0&quot; days&quot;'/>"
            + "<numFmt numFmtId='166' formatCode='dd\\.mm\\.yyyy\\ hh:mm'/></numFmts><cellXfs>"
            + String.join("", FORMATS.stream().map("<xf numFmtId='%s'/>"::formatted).toList())
            + "</cellXfs></styleSheet>");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        ZipEntry entry = new ZipEntry(part.getKey());
        entry.setTimeLocal(LocalDateTime.of(2024, 1, 1, 0, 0));
        zip.putNextEntry(entry);
        zip.write(part.getValue().getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }
}
