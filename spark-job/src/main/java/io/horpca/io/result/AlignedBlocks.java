package io.horpca.io.result;

import io.horpca.tensor.Block;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The blocks that several named tensors have at one box. */
public final class AlignedBlocks implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Block input;
  private final Map<String, Block> named;

  /** Starts with the input's block alone. */
  public AlignedBlocks(Block input) {
    this(input, new HashMap<>());
  }

  private AlignedBlocks(Block input, Map<String, Block> named) {
    this.input = input;
    this.named = named;
  }

  /** Returns these blocks and one more. */
  public AlignedBlocks with(TensorKey key, Block block) {
    Map<String, Block> more = new HashMap<>(named);
    more.put(key.name(), block);
    return new AlignedBlocks(input, more);
  }

  /** Returns the block of the input. */
  public Block input() {
    return input;
  }

  /** Returns the block of a tensor, or null if the result lacks that tensor. */
  public @Nullable Block find(TensorKey key) {
    return named.get(key.name());
  }

  /** Returns the block of a tensor that the result has. */
  public Block get(TensorKey key) {
    return Objects.requireNonNull(find(key), key::name);
  }
}
