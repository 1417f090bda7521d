package io.horpca.io.array;

import io.horpca.io.Input;
import io.horpca.io.ResultWriter;
import io.horpca.io.TensorSource;
import io.horpca.io.array.store.StoreScan;
import io.horpca.io.array.store.StoredFile;
import io.horpca.io.array.store.Tally;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An opened array file. */
final class ArraySource implements TensorSource {
  private final Input input;
  private final StoredFile file;
  private final Variable variable;
  private final Shape shape;
  private final List<Tally> absentChunks = new ArrayList<>();

  ArraySource(Input input, StoredFile file, Variable variable) {
    this.input = input;
    this.file = file;
    this.variable = variable;
    shape = variable.shape();
  }

  @Override
  public String format() {
    return variable.format();
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public Precision precision() {
    return variable.store().type().precision();
  }

  @Override
  public double asStored(double value) {
    return variable.store().type().rounded(value);
  }

  @Override
  public BlockTensor read(Grid grid) {
    Tally absent = new Tally(input.spark());
    absentChunks.add(absent);
    return new StoreScan(file.toString(), variable.store(), variable.order(), absent)
        .onto(input.spark(), grid);
  }

  @Override
  public ResultWriter writer(@Nullable String outputFormat) {
    return ArrayWriters.of(input, outputFormat == null ? format() : outputFormat, axes());
  }
}
