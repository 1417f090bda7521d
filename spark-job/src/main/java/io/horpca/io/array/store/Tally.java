package io.horpca.io.array.store;

/** What is counted while an array is read, for a warning to report. */
public enum Tally {
  /** Chunks that are not stored. Each counts for the box in which it starts. */
  ABSENT_CHUNKS,

  /** Cells that hold NetCDF's default fill value. */
  DEFAULT_FILL,

  /** Cells outside the valid range. */
  OUT_OF_RANGE,

  /** Cells that hold a raster's nodata value. */
  NODATA
}
