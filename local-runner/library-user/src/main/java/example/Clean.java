package example;

import io.horpca.Horpca;
import io.horpca.Options;
import io.horpca.Output;
import io.horpca.Summary;
import io.horpca.Tensor;
import org.apache.spark.api.java.JavaSparkContext;

/** Recovers the tensor at its first argument into the folder at its second. */
public final class Clean {
  private Clean() {}

  public static void main(String[] args) {
    try (JavaSparkContext spark = new JavaSparkContext("local[*]", "clean")) {
      Summary summary =
          Horpca.recover(Tensor.read(spark, args[0]), Options.defaults(), Output.to(args[1]));
      System.out.println("ranks " + summary.ranks());
    }
  }
}
