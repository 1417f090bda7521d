package io.horpca.model.background.mask;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The connected components of a mask, found by union-find on its runs. */
public final class Components {
  private final Mask mask;
  private final int[] labels;
  private final List<Blob> blobs = new ArrayList<>();

  private Components(Mask mask, int reach) {
    this.mask = mask;
    int[] parents = new int[mask.size()];
    Arrays.setAll(parents, run -> run);
    for (int run = 0, above = 0; run < mask.size(); run++) {
      int row = mask.row(run) - 1;
      while (mask.row(above) < row
          || (mask.row(above) == row && mask.end(above) + reach <= mask.start(run))) {
        above++;
      }
      for (int i = above; mask.row(i) == row && mask.start(i) < mask.end(run) + reach; i++) {
        int mine = root(parents, run);
        int theirs = root(parents, i);
        parents[Math.max(mine, theirs)] = Math.min(mine, theirs);
      }
    }
    labels = new int[mask.size()];
    for (int run = 0; run < mask.size(); run++) {
      int root = root(parents, run);
      int length = mask.end(run) - mask.start(run);
      Blob part =
          new Blob(mask.row(run), mask.start(run), mask.row(run) + 1, mask.end(run), length);
      if (root == run) {
        labels[run] = blobs.size();
        blobs.add(part);
      } else {
        labels[run] = labels[root];
        blobs.set(labels[run], blobs.get(labels[run]).union(part));
      }
    }
  }

  /** Labels objects, whose pixels are connected across corners too. */
  public static Components eightConnected(Mask mask) {
    return new Components(mask, 1);
  }

  /** Labels the gaps between objects, whose pixels are connected across edges alone. */
  public static Components fourConnected(Mask mask) {
    return new Components(mask, 0);
  }

  private static int root(int[] parents, int run) {
    int at = run;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** Returns the component of a run. */
  public int label(int run) {
    return labels[run];
  }

  /** Returns the box and the area of each component. */
  public List<Blob> blobs() {
    return blobs;
  }

  /** Returns the sum of a plane's values over each component. */
  public double[] sums(float[][] plane) {
    double[] sums = new double[blobs.size()];
    for (int run = 0; run < mask.size(); run++) {
      float[] row = plane[mask.row(run)];
      float sum = 0;
      for (int x = mask.start(run); x < mask.end(run); x++) {
        sum += row[x];
      }
      sums[labels[run]] += sum;
    }
    return sums;
  }
}
