package io.horpca.io.array;

import io.horpca.spark.Engine;
import org.jspecify.annotations.Nullable;

/**
 * Which array of a file to describe.
 *
 * @param name null for the only one that could be the tensor
 * @param engine shares the index of the array's chunks with the tasks that read them
 */
public record ArrayRequest(@Nullable String name, Engine engine) {}
