package io.horpca.io.table.sql;

import java.util.Locale;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The tables of Spark's catalogs. */
public final class CatalogTables {
  private CatalogTables() {}

  /**
   * Returns a table's rows. Delta would look for a newer version at each query, so one is pinned.
   *
   * @param name is parsed as a name, and never as a query
   */
  public static Dataset<Row> read(SparkSession session, String name) {
    Dataset<Row> rows = session.table(name);
    if (!provider(session, name).equals("delta")) {
      return rows;
    }
    long version = session.sql("DESCRIBE HISTORY " + name + " LIMIT 1").first().getLong(0);
    return session.read().option("versionAsOf", version).table(name);
  }

  /** Returns the format of a table that exists, in lower case; empty for a view. */
  public static String provider(SparkSession session, String name) {
    return session.sql("DESCRIBE TABLE EXTENDED " + name).collectAsList().stream()
        .dropWhile(row -> !row.getString(0).startsWith("# Detailed"))
        .filter(row -> row.getString(0).equals("Provider"))
        .map(row -> row.getString(1).toLowerCase(Locale.ROOT))
        .findFirst()
        .orElse("");
  }
}
