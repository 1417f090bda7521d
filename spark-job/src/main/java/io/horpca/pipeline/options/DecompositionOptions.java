package io.horpca.pipeline.options;

import io.horpca.decompose.CpDecomposition;
import io.horpca.decompose.RankRule;
import java.io.Serializable;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The options of the Tucker and CP decompositions. A null was not given.
 *
 * @param rankThreshold singular values below this fraction of a mode's largest add nothing to its
 *     rank
 */
public record DecompositionOptions(@Nullable Double rankThreshold, @Nullable Integer cpRank)
    implements Serializable {
  /** Refuses values out of range. */
  public DecompositionOptions {
    Optional.ofNullable(rankThreshold).ifPresent(RankRule::above);
    Optional.ofNullable(cpRank).ifPresent(CpDecomposition::requireRank);
  }

  /** Returns the options that were given, by name. */
  public Map<String, String> given() {
    return new OptionMap().add("rank-threshold", rankThreshold).add("cp-rank", cpRank).toMap();
  }
}
