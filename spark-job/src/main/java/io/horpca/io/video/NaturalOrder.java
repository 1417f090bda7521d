package io.horpca.io.video;

import java.math.BigInteger;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Orders names as people count: runs of digits by their value, so that 2 comes before 10. */
final class NaturalOrder implements Comparator<String> {
  private static final Pattern TOKEN = Pattern.compile("([0-9]+)|[^0-9]");

  @Override
  public int compare(String left, String right) {
    Matcher a = TOKEN.matcher(left);
    Matcher b = TOKEN.matcher(right);
    while (true) {
      boolean moreLeft = a.find();
      boolean moreRight = b.find();
      if (!moreLeft || !moreRight) {
        return moreLeft == moreRight ? left.compareTo(right) : Boolean.compare(moreLeft, moreRight);
      }
      int order =
          a.group(1) != null && b.group(1) != null
              ? new BigInteger(a.group()).compareTo(new BigInteger(b.group()))
              : a.group().compareToIgnoreCase(b.group());
      if (order != 0) {
        return order;
      }
    }
  }
}
