package io.horpca.io;

import java.io.IOException;

/** One file format. */
public interface TensorReader {
  /** Tells whether a file or folder is in this format, by its content or else its name. */
  boolean accepts(Probe probe) throws IOException;

  /** Reads and checks what describes the tensor. The cells are read later. */
  TensorSource open(Input input, Probe probe) throws IOException;
}
