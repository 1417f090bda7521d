package io.horpca.solver;

import io.horpca.svt.Route;
import io.horpca.svt.Svt;
import java.util.List;
import java.util.Map;

/**
 * The driver's part of a checkpoint.
 *
 * @param schedule of the next iteration
 * @param sums of the last update
 * @param svts of the next iteration, by term
 * @param history a row for each iteration so far
 */
record Snapshot<S>(
    S schedule,
    Sums sums,
    Map<Integer, Svt> svts,
    List<Iteration> history,
    Map<Integer, List<Route>> routes) {}
