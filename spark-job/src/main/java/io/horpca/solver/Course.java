package io.horpca.solver;

import io.horpca.svt.Spectrum;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * All that one run of a {@link Model} leaves beside its tensors. It is small.
 *
 * @param schedule the last, under which the outputs are made
 * @param sums of the last update
 * @param spectra of the results that the outputs are made from, by term
 * @param tolerance the one in force
 * @param maxIterations the limit in force
 */
public record Course<S extends Serializable>(
    S schedule,
    Sums sums,
    Map<Integer, Spectrum> spectra,
    Trace trace,
    double tolerance,
    int maxIterations,
    List<String> warnings)
    implements Serializable {}
