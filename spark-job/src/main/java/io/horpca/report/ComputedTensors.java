package io.horpca.report;

import io.horpca.spark.BlockRdds;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.PerBlock.Mapper;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.util.AccumulatorV2;
import org.jspecify.annotations.Nullable;

/**
 * The repaired and sparse tensors of an array or a video, where both are computed from the input as
 * it is read. The report then needs no pass of its own. Its {@link OutlierScan} rides on whichever
 * pass first computes the sparse tensor, such as the one that writes it, and its {@link Excerpts}
 * compute only the cells that they show.
 */
public final class ComputedTensors {
  private final Scans scans = new Scans();
  private final BlockTensor input;
  private final BlockTensor sparse;
  private final Mapper<Block, DenseBuffer> toRepaired;
  private final Mapper<Block, DenseBuffer> toSparse;

  /** Defines the tensors, lazily, by functions that take any part of a block. */
  public ComputedTensors(
      BlockTensor input,
      Labelling labels,
      Precision result,
      Mapper<Block, DenseBuffer> toRepaired,
      Mapper<Block, DenseBuffer> toSparse) {
    this.input = input;
    this.toRepaired = toRepaired;
    this.toSparse = toSparse;
    input.spark().sc().register(scans);
    Scans own = scans;
    Shape shape = input.shape();
    int[][] modes = Grouping.modes(Grouping.of(shape, labels));
    sparse =
        input.map(
            result,
            block -> {
              Block values = new Block(block.box(), toSparse.apply(block));
              own.add(
                  new BlockScan(
                      shape.index(block.box().origin()),
                      OutlierScan.ofBlock(block, values, shape, modes)));
              return values.cells();
            });
  }

  /** Returns the sparse tensor, any pass over which scans it. */
  public BlockTensor sparse() {
    return sparse;
  }

  /** Returns the scan. That takes a pass only if none has computed the sparse tensor yet. */
  OutlierScan scan() {
    if (scans.merged.size() < sparse.grid().blocks()) {
      sparse.blocks().count();
    }
    return Objects.requireNonNull(scans.total);
  }

  /** Returns the blocks from which to take excerpts. */
  JavaPairRDD<Integer, Excerpts.Cells> cells() {
    Mapper<Block, DenseBuffer> repaired = toRepaired;
    Mapper<Block, DenseBuffer> outliers = toSparse;
    return BlockRdds.map(
        input.blocks(), (number, block) -> new OnDemand(block, repaired, outliers));
  }

  private record OnDemand(
      Block input, Mapper<Block, DenseBuffer> toRepaired, Mapper<Block, DenseBuffer> toSparse)
      implements Excerpts.Cells {
    @Override
    public Block repaired(Box part) {
      return new Block(part, toRepaired.apply(input.crop(part)));
    }

    @Override
    public Block sparse(Box part) {
      return new Block(part, toSparse.apply(input.crop(part)));
    }
  }

  /** The scan of the block that starts at a cell. */
  private record BlockScan(long firstCell, OutlierScan scan) implements Serializable {}

  /** A task lists its scans, and the driver merges them as they come, each block once. */
  private static final class Scans extends AccumulatorV2<BlockScan, Integer> {
    private static final long serialVersionUID = 1L;

    private final List<BlockScan> listed = new ArrayList<>();
    private final Set<Long> merged = new HashSet<>();
    private @Nullable OutlierScan total;

    @Override
    public void add(BlockScan scan) {
      listed.add(scan);
    }

    @Override
    public void merge(AccumulatorV2<BlockScan, Integer> other) {
      for (BlockScan each : ((Scans) other).listed) {
        if (merged.add(each.firstCell())) {
          total = total == null ? each.scan() : total.merge(each.scan());
        }
      }
    }

    /** Returns the number of blocks so far. */
    @Override
    public Integer value() {
      return listed.size() + merged.size();
    }

    @Override
    public boolean isZero() {
      return value() == 0;
    }

    @Override
    public Scans copy() {
      Scans copy = new Scans();
      copy.listed.addAll(listed);
      copy.merged.addAll(merged);
      copy.total = total;
      return copy;
    }

    @Override
    public void reset() {
      listed.clear();
      merged.clear();
      total = null;
    }
  }
}
