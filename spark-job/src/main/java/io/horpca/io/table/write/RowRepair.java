package io.horpca.io.table.write;

import io.horpca.io.table.write.ResultCells.Cell;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The repaired values of the input rows that have some labels and some time. It names them as they
 * were read and not by their cell, so the repairs of several tensors of one table can be united.
 */
public final class RowRepair implements Serializable {
  private static final long serialVersionUID = 1L;

  static final String SERIES = "series";
  static final String TIME = "time";
  static final String REPAIRED = "repaired";
  static final String STATUS = "status";

  /** A status travels as its index here, since Spark aggregates numbers faster than strings. */
  static final List<String> STATUSES = List.of("ok", "outlier", "filled", "unsupported");

  private final String series;
  private final long time;
  private final double[] repaired;

  /** For each scanned reading column, 1 plus the index of its status; 0 if it is not given here. */
  private final byte[] statuses;

  RowRepair(String series, long time, int readings) {
    this.series = series;
    this.time = time;
    repaired = new double[readings];
    statuses = new byte[readings];
  }

  /** Joins the labels of a row's group and of its keys, such that no two lists give one text. */
  static String series(List<String> labels) {
    StringBuilder text = new StringBuilder();
    labels.forEach(label -> text.append(label.length()).append(':').append(label));
    return text.toString();
  }

  /** Returns the schema of {@link #toRow}. */
  static StructType schema(List<Integer> readings) {
    StructType schema =
        new StructType().add(SERIES, DataTypes.StringType).add(TIME, DataTypes.LongType);
    for (int reading : readings) {
      schema =
          schema
              .add(REPAIRED + reading, DataTypes.DoubleType)
              .add(STATUS + reading, DataTypes.IntegerType);
    }
    return schema;
  }

  /**
   * Writes the series, the time, the number of reading columns, and each one's value and status.
   */
  void writeTo(DataOutputStream out) throws IOException {
    RecordFiles.writeText(series, out);
    out.writeLong(time);
    out.writeInt(repaired.length);
    for (int reading = 0; reading < repaired.length; reading++) {
      out.writeDouble(repaired[reading]);
      out.writeByte(statuses[reading]);
    }
  }

  static RowRepair readFrom(DataInputStream in) throws IOException {
    RowRepair repair = new RowRepair(RecordFiles.readText(in), in.readLong(), in.readInt());
    for (int reading = 0; reading < repair.repaired.length; reading++) {
      repair.repaired[reading] = in.readDouble();
      repair.statuses[reading] = in.readByte();
    }
    return repair;
  }

  void set(int reading, Cell cell) {
    repaired[reading] = cell.repaired;
    statuses[reading] = (byte) (1 + STATUSES.indexOf(cell.status));
  }

  /** Returns the series, the time, and the value and the status of some reading columns. */
  Row toRow(List<Integer> readings) {
    @Nullable Object[] values = new Object[2 + 2 * readings.size()];
    values[0] = series;
    values[1] = time;
    for (int i = 0; i < readings.size(); i++) {
      int reading = readings.get(i);
      if (statuses[reading] > 0) {
        values[2 + 2 * i] = Double.isNaN(repaired[reading]) ? null : repaired[reading];
        values[3 + 2 * i] = statuses[reading] - 1;
      }
    }
    return RowFactory.create(values);
  }
}
