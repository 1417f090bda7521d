package io.horpca.io.table.time;

import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * An offset from UTC, as a number or as the abbreviation of a zone. Of the abbreviations that
 * several zones share, CST is taken for North America's and BST for Britain's, and IST is unknown.
 */
final class ZoneText {
  private static final Map<String, ZoneOffset> OFFSETS =
      offsets(
          "Z=Z UTC=Z GMT=Z WET=Z WEST=+01 BST=+01 CET=+01 CEST=+02 MEZ=+01 MESZ=+02 EET=+02 EEST=+03"
              + " MSK=+03 SAST=+02 HKT=+08 SGT=+08 JST=+09 KST=+09 AWST=+08 ACST=+0930 ACDT=+1030"
              + " AEST=+10 AEDT=+11 NZST=+12 NZDT=+13 NST=-0330 NDT=-0230 AST=-04 ADT=-03 EST=-05"
              + " EDT=-04 CST=-06 CDT=-05 MST=-07 MDT=-06 PST=-08 PDT=-07 AKST=-09 AKDT=-08 HST=-10");

  /** The regular expression of all that {@link #offset} reads, in any case. */
  static final String PATTERN =
      "(?:z|utc|gmt)?[+-]\\d\\d?(?::?\\d\\d)?|" + String.join("|", new TreeSet<>(OFFSETS.keySet()));

  private static final Pattern ZONE = Pattern.compile(PATTERN, Pattern.CASE_INSENSITIVE);

  private ZoneText() {}

  private static Map<String, ZoneOffset> offsets(String pairs) {
    Map<String, ZoneOffset> offsets = new HashMap<>();
    for (String pair : pairs.split(" ", -1)) {
      int equals = pair.indexOf('=');
      offsets.put(pair.substring(0, equals), ZoneOffset.of(pair.substring(equals + 1)));
    }
    return Map.copyOf(offsets);
  }

  static boolean isZone(String text) {
    return ZONE.matcher(text).matches();
  }

  /** Returns the offset of a text that {@link #isZone}. Throws if it is out of range. */
  static ZoneOffset offset(String text) {
    ZoneOffset named = OFFSETS.get(text.toUpperCase(Locale.ROOT));
    return named != null
        ? named
        : ZoneOffset.of(text.replaceFirst("^\\p{Alpha}+", "").replaceFirst("^(.)(\\d:)", "$10$2"));
  }
}
