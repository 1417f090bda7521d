package io.horpca.io.array.tiff;

import io.horpca.io.array.Dimension;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The modes over which the pages of a stack run, slowest first. ImageJ, OME and tifffile each say
 * so in the first page's description. Modes of one slice are left out.
 */
record PageModes(List<String> names, List<Long> sizes) {
  private static final Map<Character, String> NAMES =
      Map.of('T', Dimension.TIME, 'Z', "z", 'C', "channel");
  private static final Map<Character, String> IMAGEJ_KEYS =
      Map.of('T', "frames", 'Z', "slices", 'C', "channels");
  private static final String COUNT = "(\\d{1,9})";

  /**
   * Returns the number of images that ImageJ declares; else 0. Past 4 GB it writes only the first
   * page's tags.
   */
  static long declaredImages(String description) {
    return description.startsWith("ImageJ=")
        ? find(description, "\\bimages=" + COUNT).map(Long::parseLong).orElse(0L)
        : 0;
  }

  /** Returns the modes in a description, or one mode if it does not account for the pages. */
  static PageModes of(String description, long pages) {
    PageModes modes = new PageModes(new ArrayList<>(), new ArrayList<>());
    String omeOrder = find(description, "DimensionOrder=\"XY([ZCT]{3})\"").orElse(null);
    if (omeOrder != null) {
      for (char mode : new StringBuilder(omeOrder).reverse().toString().toCharArray()) {
        modes.add(
            NAMES.getOrDefault(mode, ""),
            find(description, "\\bSize" + mode + "=\"" + COUNT + "\""));
      }
    } else if (description.startsWith("ImageJ=")) {
      for (char mode : "TZC".toCharArray()) {
        modes.add(
            NAMES.getOrDefault(mode, ""),
            find(description, "\\b" + IMAGEJ_KEYS.get(mode) + "=" + COUNT));
      }
    } else {
      Matcher size =
          Pattern.compile(COUNT)
              .matcher(find(description, "^\\{\"shape\": \\[([\\d, ]*)").orElse(""));
      while (modes.pages() < (double) pages && size.find()) {
        modes.add(
            modes.names.isEmpty() ? "page" : "page_" + modes.names.size(),
            Optional.of(size.group()));
      }
    }
    if (modes.pages() == (double) pages) {
      return modes;
    }
    return pages == 1
        ? new PageModes(List.of(), List.of())
        : new PageModes(List.of("page"), List.of(pages));
  }

  private static Optional<String> find(String text, String pattern) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(match -> match.group(1))
        .findFirst();
  }

  private void add(String name, Optional<String> digits) {
    long size = digits.map(Long::parseLong).orElse(1L);
    if (size > 1) {
      names.add(name);
      sizes.add(size);
    }
  }

  private double pages() {
    return sizes.stream().mapToDouble(Long::doubleValue).reduce(1, (a, b) -> a * b);
  }
}
