package io.horpca.io.table.sql;

import io.horpca.io.table.time.TimeKind;
import java.io.IOException;
import java.util.Arrays;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * Restores the type of Parquet's zone-less times in nanoseconds, which pandas writes. Spark reads
 * them as plain integers, which would be taken for instants in UTC.
 */
final class NanosecondTimes {

  private NanosecondTimes() {}

  /** Converts the columns that a file's footer declares so. */
  static Dataset<Row> restore(Dataset<Row> rows, FileStatus file, Configuration settings)
      throws IOException {
    if (Arrays.stream(rows.schema().fields()).noneMatch(NanosecondTimes::isLong)) {
      return rows;
    }
    Dataset<Row> restored = rows;
    try (var footer = ParquetFileReader.open(HadoopInputFile.fromStatus(file, settings))) {
      for (Type column : footer.getFileMetaData().getSchema().getFields()) {
        if (column.getLogicalTypeAnnotation() instanceof TimestampLogicalTypeAnnotation time
            && time.getUnit() == TimeUnit.NANOS
            && !time.isAdjustedToUTC()
            && isLong(rows.schema().apply(column.getName()))) {
          Column micros = functions.expr(SqlTable.quoted(column.getName()) + " div 1000");
          restored = restored.withColumn(column.getName(), SqlTypes.time(micros, TimeKind.LOCAL));
        }
      }
    }
    return restored;
  }

  private static boolean isLong(StructField column) {
    return column.dataType().equals(DataTypes.LongType);
  }
}
