package io.horpca;

import io.horpca.pipeline.RecoverRequest;
import io.horpca.pipeline.Run;
import io.horpca.pipeline.RunEstimate;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.group.CameraGroups;
import io.horpca.pipeline.group.GroupedRun;
import io.horpca.pipeline.output.ResultPublisher;

/**
 * Splits a tensor with missing cells and gross errors into a low-rank tensor and outliers.
 *
 * <pre>{@code
 * Tensor readings = Tensor.read(spark, "hdfs:///lake/readings.zarr");
 * Summary summary = Horpca.recover(readings, Options.defaults(), Output.to("hdfs:///lake/clean"));
 * }</pre>
 */
public final class Horpca {
  private Horpca() {}

  /**
   * Recovers a tensor and keeps the result on the executors, until the caller closes it.
   *
   * @throws InvalidInputException if the data or the options are at fault
   * @throws NotConvergedException if the options require convergence, and the solve does not
   *     converge
   */
  public static Result recover(Tensor input, Options options) {
    return ApiExceptions.call(() -> new Result(Run.solveCached(request(input, options)), null));
  }

  /**
   * Recovers a tensor and publishes the result, as the {@code recover} command does. Unlike a
   * {@link Result#save} afterwards, this checks the output before the work, and survives the loss
   * of an executor while writing.
   *
   * @throws InvalidInputException if the data, the options or the output are at fault
   * @throws NotConvergedException if the options require convergence, and the solve does not
   *     converge
   */
  public static Summary recover(Tensor input, Options options, Output output) {
    return ApiExceptions.call(
        () ->
            new Summary(
                input.descriptor().groupBy().isEmpty()
                    ? ResultPublisher.solveAndPublish(
                        request(input, options), output.options(), CameraGroups::write)
                    : GroupedRun.recover(
                        input.descriptor(), options.runOptions(), output.options())));
  }

  /**
   * Reads a tensor once, and tells what recovering it under these options would take.
   *
   * @throws InvalidInputException if the data or the options are at fault
   */
  public static Inspection inspect(Tensor input, Options options) {
    return ApiExceptions.call(() -> new Inspection(RunEstimate.of(request(input, options))));
  }

  private static RunRequest request(Tensor input, Options options) {
    return new RecoverRequest(input.descriptor(), options.runOptions());
  }
}
