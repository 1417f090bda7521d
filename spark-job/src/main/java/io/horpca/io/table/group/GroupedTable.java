package io.horpca.io.table.group;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.table.Tables;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.infer.EarlierLayout;
import io.horpca.io.table.infer.LabelOrder;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.DuplicatePolicy;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.RowBatch;
import io.horpca.io.table.write.RepairedRows;
import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockPartitioner;
import io.horpca.spark.DistributedBlocks;
import io.horpca.spark.Engine;
import io.horpca.spark.JavaSerialized;
import io.horpca.spark.PerBlock;
import io.horpca.spark.Records;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.apache.spark.storage.StorageLevel;
import scala.Function1;
import scala.Tuple2;

/**
 * A table whose rows have been split into groups. The source is read once into cached batches, and
 * one shuffle gives each group partitions of its own, so that opening a group reads no other's
 * rows. The driver holds each group's labels. Groups may be opened from several threads.
 */
public final class GroupedTable implements AutoCloseable {
  /** A partition of so many readings takes some tens of megabytes. */
  private static final long READINGS_PER_PARTITION = 1 << 21;

  /** Each group takes a task and files of its own; past this, a key is likely a row's id. */
  private static final int MAX_GROUPS = 100_000;

  private final Table table;
  private final List<Double> missingValues;
  private final GroupRoles columns;
  private final TableWarnings warnings;
  private final JavaPairRDD<List<String>, RowBatch> parsed;
  private final List<Group> groups;
  private final JavaRDD<RowBatch> shuffled;

  /**
   * One group.
   *
   * @param size its rows times the reading columns
   * @param fingerprint a digest of its rows
   * @param firstPartition of those that hold its rows after the shuffle
   */
  public record Group(GroupKey key, long size, long fingerprint, int firstPartition, int partitions)
      implements Serializable {}

  private GroupedTable(
      Table table,
      List<Double> missingValues,
      GroupRoles columns,
      TableWarnings warnings,
      JavaPairRDD<List<String>, RowBatch> parsed,
      boolean ordered) {
    this.table = table;
    this.missingValues = missingValues;
    this.columns = columns;
    this.warnings = warnings;
    this.parsed = parsed;
    groups = findGroups(ordered);
    shuffled = shuffle(parsed, groups);
  }

  /** Reads a table by the options of {@code input}, in one pass. */
  public static GroupedTable read(Table table, Input input, TableWarnings warnings) {
    Tables.check(input.options());
    TableOptions given = input.options().table();
    ReadOptions options = EarlierLayout.inherit(input.options());
    GroupRoles columns =
        GroupRoles.infer(table, options.table().groupedBy(given.groupBy()), warnings);
    ColumnRoles roles = columns.roles();
    List<Double> missingValues = options.missingValues();
    JavaPairRDD<List<String>, RowBatch> parsed =
        JavaPairRDD.fromJavaRDD(
            table
                .rows(
                    Stream.concat(roles.columns().stream(), columns.groupColumns().stream())
                        .toList())
                .mapPartitionsWithIndex(
                    (index, rows) -> new GroupBatcher(index, rows, roles, missingValues), false));
    parsed.setName("table rows by group").persist(StorageLevel.MEMORY_AND_DISK());
    DuplicatePolicy duplicates = DuplicatePolicy.parse(options.table().duplicates());
    try {
      return new GroupedTable(
          table,
          missingValues,
          columns,
          warnings,
          parsed,
          duplicates == DuplicatePolicy.FIRST || duplicates == DuplicatePolicy.LAST);
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      parsed.unpersist(false);
      throw e;
    }
  }

  private List<Group> findGroups(boolean ordered) {
    List<Tuple2<List<String>, long[]>> totals =
        parsed
            .mapValues(
                batch ->
                    new long[] {(long) batch.rows() * batch.values.length, digest(batch, ordered)})
            .reduceByKey((a, b) -> new long[] {a[0] + b[0], a[1] + b[1]}, 1)
            .take(MAX_GROUPS + 1);
    require(!totals.isEmpty(), "The table has no rows to read; check the step that wrote it.");
    require(
        totals.size() <= MAX_GROUPS,
        "`group-by` gives more than %,d groups; name columns with fewer labels.",
        MAX_GROUPS);
    List<Comparator<Tuple2<List<String>, long[]>>> byColumn = new ArrayList<>();
    for (int i = 0; i < columns.groupColumns().size(); i++) {
      int column = i;
      List<String> labels =
          LabelOrder.sorted(
              totals.stream().map(total -> total._1().get(column)).distinct().toList());
      Map<String, Integer> positions = new HashMap<>();
      labels.forEach(label -> positions.put(label, positions.size()));
      byColumn.add(
          Comparator.comparingInt(
              total -> Objects.requireNonNull(positions.get(total._1().get(column)))));
    }
    Comparator<Tuple2<List<String>, long[]>> order =
        byColumn.stream().reduce(Comparator::thenComparing).orElseThrow();
    List<Group> found = new ArrayList<>();
    int first = 0;
    for (Tuple2<List<String>, long[]> total : totals.stream().sorted(order).toList()) {
      long size = total._2()[0];
      int partitions = (int) Math.min(parsed.getNumPartitions(), 1 + size / READINGS_PER_PARTITION);
      found.add(new Group(columns.key(total._1()), size, total._2()[1], first, partitions));
      first += partitions;
    }
    return List.copyOf(found);
  }

  /** Sums a hash of each row, which includes its position if the order of the rows matters. */
  private static long digest(RowBatch batch, boolean ordered) {
    long[] series = batch.seriesHashes();
    long sum = 0;
    for (int row = 0; row < batch.rows(); row++) {
      long hash = Hashing.mix(series[row], batch.times[row]);
      for (double[] column : batch.values) {
        hash = Hashing.mix(hash, Double.doubleToLongBits(column[row]));
      }
      sum += ordered ? Hashing.mix(Hashing.mix(hash, batch.sequence), row) : hash;
    }
    return sum;
  }

  /** Each of a group's partitions takes a range of the source's, so that its rows stay in order. */
  private static JavaRDD<RowBatch> shuffle(
      JavaPairRDD<List<String>, RowBatch> parsed, List<Group> groups) {
    Map<List<String>, int[]> ranges = new HashMap<>();
    groups.forEach(
        group ->
            ranges.put(
                group.key().labels(), new int[] {group.firstPartition(), group.partitions()}));
    int sources = parsed.getNumPartitions();
    return parsed
        .mapToPair(
            batch -> {
              int[] range = Objects.requireNonNull(ranges.get(batch._1()));
              long source = batch._2().sequence >>> Integer.SIZE;
              return new Tuple2<>(range[0] + (int) (source * range[1] / sources), batch._2());
            })
        .partitionBy(new BlockPartitioner(groups.stream().mapToInt(Group::partitions).sum()))
        .values();
  }

  /** Returns the groups, in the natural order of their labels. */
  public List<Group> groups() {
    return groups;
  }

  /** Returns the format of the source. */
  public TableFormat format() {
    return table.format();
  }

  /** Returns the roles of the columns, which all groups share. */
  public ColumnRoles roles() {
    return columns.roles();
  }

  /** Returns the options under which a group keeps those roles. */
  public TableOptions pin(TableOptions given) {
    return columns.pin(given);
  }

  /** Returns the warnings about the table as a whole. */
  public List<String> warnings() {
    return warnings.warnings();
  }

  /** Returns what opens the groups. */
  public GroupReader reader() {
    return new GroupReader(format());
  }

  /** Returns the input's own rows, to which the groups' repairs can be joined. */
  public RepairedRows repairedRows() {
    return new RepairedRows(
        table, roles(), columns.groupColumns(), roles().names(roles().values()), missingValues);
  }

  /** Returns a group's rows on the cluster. The caller closes them. */
  public CachedTable rows(Group group) {
    int first = group.firstPartition();
    BitSet own = new BitSet();
    own.set(first, first + group.partitions());
    return CachedTable.of(roles(), pruned(own).mapPartitions(GroupedTable::inOrder));
  }

  /**
   * Applies a function to the rows of each of some groups, lazily, in a task of its own.
   *
   * @param small in their order, each with one partition
   */
  public <R> PerBlock<R> inTasks(
      List<Group> small, PerBlock.Combiner<Group, CachedTable, R> function) {
    BitSet wanted = new BitSet();
    small.forEach(group -> wanted.set(group.firstPartition()));
    ColumnRoles roles = roles();
    Engine.Shared<List<JavaSerialized<Group>>> shared =
        Engine.of(JavaSparkContext.fromSparkContext(shuffled.context()))
            .share(new ArrayList<>(small.stream().map(JavaSerialized::new).toList()));
    JavaRDD<Tuple2<Integer, R>> results =
        pruned(wanted)
            .mapPartitionsWithIndex(
                (index, batches) -> {
                  CachedTable rows =
                      new CachedTable(
                          roles,
                          Records.of(Engine.IN_TASK, IteratorUtils.toList(inOrder(batches))));
                  return List.of(
                          new Tuple2<>(
                              index, function.apply(shared.value().get(index).open(), rows)))
                      .iterator();
                },
                false);
    return DistributedBlocks.of(small.size(), JavaPairRDD.fromJavaRDD(results));
  }

  private JavaRDD<RowBatch> pruned(BitSet partitions) {
    Function1<Object, Object> isKept =
        (Function1<Object, Object> & Serializable) index -> partitions.get((int) index);
    return JavaRDD.fromRDD(PartitionPruningRDD.create(shuffled.rdd(), isKept), shuffled.classTag());
  }

  private static Iterator<RowBatch> inOrder(Iterator<RowBatch> batches) {
    List<RowBatch> sorted = new ArrayList<>();
    batches.forEachRemaining(sorted::add);
    sorted.sort(Comparator.comparingLong(batch -> batch.sequence));
    return sorted.iterator();
  }

  @Override
  public void close() {
    if (!parsed.context().isStopped()) {
      parsed.unpersist(false);
    }
  }
}
