package io.horpca.io.video.image;

import java.math.BigDecimal;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Natural sort order: numbers in names compare by value, so that 2 comes before 10. Names that
 * differ only in case or in padding zeros are equal.
 */
public final class NaturalOrder implements Comparator<String> {
  /** Each run of digits is a number: 1.2 comes before 1.10. */
  public static final NaturalOrder COUNTERS = new NaturalOrder("[0-9]+");

  /** A dot between digits, or the last of a chain, is a decimal point: 1.10 comes before 1.2. */
  static final NaturalOrder DECIMALS = new NaturalOrder("[0-9]+(?:\\.[0-9]+(?!\\.?[0-9]))?");

  private final Pattern token;

  private NaturalOrder(String number) {
    token = Pattern.compile("(" + number + ")|[^0-9]");
  }

  @Override
  public int compare(String left, String right) {
    Matcher a = token.matcher(left);
    Matcher b = token.matcher(right);
    while (true) {
      boolean moreLeft = a.find();
      boolean moreRight = b.find();
      if (!moreLeft || !moreRight) {
        return Boolean.compare(moreLeft, moreRight);
      }
      int order =
          a.group(1) != null && b.group(1) != null
              ? new BigDecimal(a.group()).compareTo(new BigDecimal(b.group()))
              : a.group().compareToIgnoreCase(b.group());
      if (order != 0) {
        return order;
      }
    }
  }
}
