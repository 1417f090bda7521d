package io.horpca.report;

import io.horpca.report.Window.View;
import io.horpca.spark.BlockRdds;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/**
 * The report's second pass, which fetches the cells that the {@link OutlierScan} located. The
 * sections first request what they will show, and one pass then serves all requests. The driver
 * receives only binned values and counts.
 */
final class Excerpts {
  private final List<Window> windows = new ArrayList<>();
  private final List<View> views = new ArrayList<>();
  private final List<Box> countedBoxes = new ArrayList<>();
  private Fetched fetched = new Fetched(0);

  /** The exact numbers of outliers and missing cells in a box. */
  record Counts(long outliers, long missing) {}

  private static final class Fetched implements Serializable {
    private static final long serialVersionUID = 1L;

    private final List<Tuple2<Integer, View>> parts = new ArrayList<>();
    private final long[] outliers;
    private final long[] missing;

    Fetched(int boxes) {
      outliers = new long[boxes];
      missing = new long[boxes];
    }

    void add(Fetched other) {
      parts.addAll(other.parts);
      Arrays.setAll(outliers, box -> outliers[box] + other.outliers[box]);
      Arrays.setAll(missing, box -> missing[box] + other.missing[box]);
    }

    void count(int index, DenseBuffer input, DenseBuffer sparse) {
      outliers[index] += sparse.countNonZeros();
      for (int i = 0; i < input.length(); i++) {
        missing[index] += Double.isFinite(input.get(i)) ? 0 : 1;
      }
    }
  }

  /** A block of the input, and the two other tensors in any part of it. It stays in its task. */
  interface Cells {
    Block input();

    Block repaired(Box part);

    Block sparse(Box part);
  }

  private record Whole(Block input, Block repaired, Block sparse) implements Cells {
    @Override
    public Block repaired(Box part) {
      return repaired.crop(part);
    }

    @Override
    public Block sparse(Box part) {
      return sparse.crop(part);
    }
  }

  /** Requests a window, and returns the view that {@link #fetch} will fill. */
  View request(Window window) {
    View view = new View(window.bins(window.box()));
    windows.add(window);
    views.add(view);
    return view;
  }

  /** Requests the counts in a box of any size. They are available after {@link #fetch}. */
  Supplier<Counts> requestCounts(Box box) {
    int index = countedBoxes.size();
    countedBoxes.add(box);
    return () -> new Counts(fetched.outliers[index], fetched.missing[index]);
  }

  /** Serves all requests from three tensors on one grid. */
  void fetch(BlockTensor input, BlockTensor repaired, BlockTensor sparse) {
    fetch(
        input.grid(),
        BlockRdds.zip(
            BlockRdds.zip(input.blocks(), repaired.blocks(), Tuple2::new),
            sparse.blocks(),
            (both, sparseBlock) -> new Whole(both._1(), both._2(), sparseBlock)));
  }

  /** Serves all requests by one job, on only the blocks that they touch. It shuffles nothing. */
  void fetch(Grid grid, JavaPairRDD<Integer, Cells> blocks) {
    Window[] requested = windows.toArray(Window[]::new);
    Box[] boxes = countedBoxes.toArray(Box[]::new);
    IntStream touched =
        Stream.concat(windows.stream().map(Window::box), countedBoxes.stream())
            .flatMapToInt(box -> Arrays.stream(grid.blocksTouching(box)));
    fetched = new Fetched(boxes.length);
    BlockRdds.collectPartitionsOf(
            BlockRdds.map(blocks, (number, cells) -> fetchFromBlock(requested, boxes, cells)),
            touched)
        .forEach(fetched::add);
    fetched.parts.forEach(part -> views.get(part._1()).add(part._2()));
  }

  private static Fetched fetchFromBlock(Window[] requested, Box[] boxes, Cells cells) {
    Fetched fetched = new Fetched(boxes.length);
    Block input = cells.input();
    for (int index = 0; index < requested.length; index++) {
      Box part = requested[index].box().intersect(input.box()).orElse(null);
      if (part != null) {
        View view =
            requested[index].view(input.crop(part), cells.repaired(part), cells.sparse(part));
        fetched.parts.add(new Tuple2<>(index, view));
      }
    }
    for (int index = 0; index < boxes.length; index++) {
      Box part = boxes[index].intersect(input.box()).orElse(null);
      if (part != null) {
        fetched.count(index, input.crop(part).cells(), cells.sparse(part).cells());
      }
    }
    return fetched;
  }
}
