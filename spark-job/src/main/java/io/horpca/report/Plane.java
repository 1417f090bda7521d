package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.report.page.Formatting;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The two modes that a picture shows, and which way round. A map has north up and east to the
 * right, however its file is ordered.
 *
 * @param aspect the picture's width over its height
 */
record Plane(Side down, Side across, double aspect) {
  private static final Pattern LATITUDE = Pattern.compile("(?i)[rn]?lat(itude)?");
  private static final Pattern LONGITUDE = Pattern.compile("(?i)[rn]?lon(g?itude)?");
  private static final Pattern NORTHING =
      Pattern.compile("(?i)[rn]?lat(itude)?|n?yc?|nj|south_north");
  private static final Pattern EASTING =
      Pattern.compile("(?i)[rn]?lon(g?itude)?|n?xc?|ni|west_east");

  /** A picture of other modes has no true shape, and is kept between these for legibility. */
  private static final double MIN_ASPECT = 1;

  private static final double MAX_ASPECT = 2;

  /**
   * A mode along one side of the picture.
   *
   * @param isReversed whether its last slice is at the top or the left
   * @param start the label at the top or the left
   */
  record Side(int mode, boolean isReversed, String name, String start, String end) {}

  static Plane of(Shape shape, Labelling labels) {
    if (labels.kind() == SourceKind.VIDEO) {
      return new Plane(
          side(shape, labels, 1, false),
          side(shape, labels, 2, false),
          (double) shape.size(2) / (double) shape.size(1));
    }
    List<Integer> map = mapModes(labels);
    if (!map.isEmpty()) {
      return ofMap(shape, labels, map.get(0), map.get(1));
    }
    // Ties go to the later modes, so that a stack of images is shown as images. Variables are
    // put side by side only as a last resort, since they have no common unit.
    List<Integer> longest =
        IntStream.range(0, shape.order())
            .boxed()
            .sorted(
                Comparator.comparingDouble(
                    mode -> labels.isVariable(mode) ? 1.5 : (double) shape.size(mode)))
            .skip(shape.order() - 2L)
            .sorted()
            .toList();
    double aspect = (double) shape.size(longest.get(1)) / (double) shape.size(longest.get(0));
    return new Plane(
        side(shape, labels, longest.get(0), false),
        side(shape, labels, longest.get(1), false),
        Math.max(MIN_ASPECT, Math.min(MAX_ASPECT, aspect)));
  }

  /** Returns the modes that run northwards and eastwards; none if the input is no map. */
  private static List<Integer> mapModes(Labelling labels) {
    int north = find(labels, NORTHING);
    int east = find(labels, EASTING);
    if (north >= 0 && east >= 0) {
      return List.of(north, east);
    }
    SpaceTime modes = labels.spaceTime();
    return modes == null ? List.of() : modes.mapModes();
  }

  private static int find(Labelling labels, Pattern name) {
    return IntStream.range(0, labels.axes().size())
        .filter(mode -> name.matcher(labels.name(mode)).matches())
        .findFirst()
        .orElse(-1);
  }

  private static Plane ofMap(Shape shape, Labelling labels, int north, int east) {
    double south = coordinate(labels, north, 0);
    double height = coordinate(labels, north, shape.size(north) - 1) - south;
    double step =
        coordinate(labels, east, Math.min(1, shape.size(east) - 1)) - coordinate(labels, east, 0);
    // From one step, since a longitude may wrap round at the date line.
    double width = Math.abs(step) * (double) (shape.size(east) - 1);
    if (LATITUDE.matcher(labels.name(north)).matches()) {
      width *= Math.cos(Math.toRadians(south + height / 2));
    }
    double aspect = width / Math.abs(height);
    // Rasters, whose axes are y and x, count their rows from the top unless coordinates say else.
    boolean isRaster =
        labels.axes().get(north).labels().isEmpty() && labels.name(north).equals("y");
    return new Plane(
        side(shape, labels, north, height > 0 && !isRaster),
        side(shape, labels, east, step < 0),
        aspect > 0 && Double.isFinite(aspect)
            ? aspect
            : (double) shape.size(east) / (double) shape.size(north));
  }

  /** Returns a slice's label as a number, or else its index. */
  private static double coordinate(Labelling labels, int mode, long slice) {
    try {
      return Double.parseDouble(labels.axes().get(mode).label(slice));
    } catch (NumberFormatException text) {
      return (double) slice;
    }
  }

  private static Side side(Shape shape, Labelling labels, int mode, boolean isReversed) {
    long last = shape.size(mode) - 1;
    return new Side(
        mode,
        isReversed,
        labels.name(mode),
        edge(labels, mode, isReversed ? last : 0),
        edge(labels, mode, isReversed ? 0 : last));
  }

  private static String edge(Labelling labels, int mode, long slice) {
    boolean isLatitude = LATITUDE.matcher(labels.name(mode)).matches();
    boolean isAngle = isLatitude || LONGITUDE.matcher(labels.name(mode)).matches();
    if (!isAngle || labels.axes().get(mode).labels().isEmpty()) {
      return labels.label(mode, slice);
    }
    double degrees = coordinate(labels, mode, slice);
    String hemispheres = isLatitude ? "NS" : "EW";
    return Formatting.number(Math.abs(degrees), 4) + "°" + hemispheres.charAt(degrees < 0 ? 1 : 0);
  }

  /** Reorders a row-major box of these modes, and of any colours after them, into scan lines. */
  double[] arrange(double[] values, int height, int width) {
    int channels = values.length / (height * width);
    double[] lines = new double[values.length];
    for (int pixel = 0; pixel < height * width; pixel++) {
      int row = down.isReversed() ? height - 1 - pixel / width : pixel / width;
      int column = across.isReversed() ? width - 1 - pixel % width : pixel % width;
      int from = down.mode() < across.mode() ? row * width + column : column * height + row;
      System.arraycopy(values, from * channels, lines, pixel * channels, channels);
    }
    return lines;
  }
}
