package io.horpca.io.table.roles;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Notation;
import io.horpca.io.table.base.NumberParser.DecimalMark;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.RowBatchBuilder;
import io.horpca.io.table.scan.RowSample;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks the roles that a table's first rows suggest against a sample of all its rows, so that no
 * readings are averaged on a guess. A number that tells colliding rows apart becomes a key; and if
 * none does, the user is asked.
 */
public final class RoleCheck {
  /** Below this share, colliding rows are repeated uploads, which {@code duplicates} resolves. */
  private static final double MAX_COLLIDING_SHARE = 0.2;

  /** Named keys may have a few replicates each. From five rows a cell, they are a series. */
  private static final double MAX_REPLICATE_SHARE = 0.79;

  private final Table table;
  private final TableOptions options;
  private final Function<ColumnRoles, List<RowSample.Row>> sampler;

  private RoleCheck(
      Table table, TableOptions options, Function<ColumnRoles, List<RowSample.Row>> sampler) {
    this.table = table;
    this.options = options;
    this.sampler = sampler;
  }

  /**
   * Returns a table's rows under checked roles. Guessed roles cost a pass over the cache; and where
   * rows collide, the source is read up to twice more.
   */
  public static CachedTable scan(Table table, ColumnRoles roles, ReadOptions options) {
    TableOptions given = options.table();
    CachedTable cached = CachedTable.of(table, roles, options.missingValues());
    boolean guessedReadings = given.values().isEmpty() && roles.time() != null;
    if (!mayAverage(roles, given) && (!guessedReadings || roles.keys().isEmpty())) {
      return cached;
    }
    List<Integer> keys;
    boolean kept = false;
    try {
      List<RowSample.Row> rows = RowSample.of(cached);
      keys =
          new RoleCheck(table, given, wider -> sample(table, wider, options))
              .missingKeys(roles, rows);
      if (keys.isEmpty()) {
        List<Integer> attributes = guessedReadings ? SeriesConstants.find(cached, rows) : List.of();
        kept = true;
        return new CachedTable(
            roles.leavingOut(attributes, "constant in each series"), cached.batches());
      }
    } finally {
      if (!kept) {
        cached.close();
      }
    }
    return scan(table, roles.withProvenKeys(keys), options);
  }

  private static List<RowSample.Row> sample(Table table, ColumnRoles roles, ReadOptions options) {
    try (CachedTable cached = CachedTable.of(table, roles, options.missingValues())) {
      return RowSample.of(cached);
    }
  }

  /** Checks the roles of a table with groups against its first rows only, which takes no pass. */
  public static ColumnRoles onFirstRows(
      Table table, ColumnRoles roles, List<Integer> groupColumns, TableOptions options) {
    if (!mayAverage(roles, options)) {
      return roles;
    }
    RoleCheck check = new RoleCheck(table, options, each -> firstRows(table, each));
    ColumnRoles grouped = roles.withProvenKeys(groupColumns);
    List<Integer> keys = check.missingKeys(grouped, firstRows(table, grouped));
    return keys.isEmpty() ? roles : roles.withProvenKeys(keys);
  }

  private static List<RowSample.Row> firstRows(Table table, ColumnRoles roles) {
    List<List<@Nullable Object>> heads = roles.columns().stream().map(table::head).toList();
    List<@Nullable Object[]> rows = new ArrayList<>();
    for (int row = 0; row < heads.get(0).size(); row++) {
      int at = row;
      rows.add(heads.stream().map(head -> head.get(at)).toArray());
    }
    return RowSample.of(RowBatchBuilder.parse(0, rows, roles, List.of()), roles);
  }

  /** Tells whether the keys are guessed, or that there is no time. */
  private static boolean mayAverage(ColumnRoles roles, TableOptions options) {
    return options.modes().isEmpty() || (roles.time() == null && options.time().isEmpty());
  }

  /** Returns the columns that must become keys. Refuses a table whose rows nothing tells apart. */
  private List<Integer> missingKeys(ColumnRoles roles, List<RowSample.Row> rows) {
    Collisions collisions = new Collisions(rows);
    if (collisions.count() < Collisions.MIN_COUNT || !mayAverage(roles, options)) {
      return List.of();
    }
    List<Integer> keys = roles.time() == null ? List.of() : numericKeys(roles, collisions);
    if (keys.isEmpty()) {
      requireFew(
          collisions, roles, options.modes().isEmpty() ? MAX_COLLIDING_SHARE : MAX_REPLICATE_SHARE);
    }
    return keys;
  }

  /** Looks among the guessed readings, and among the numbers that were left out. */
  private List<Integer> numericKeys(ColumnRoles roles, Collisions collisions) {
    HeadSample head = new HeadSample(table);
    List<Integer> columns = new ArrayList<>(roles.values());
    List<Notation> notations = new ArrayList<>(roles.notations());
    for (int column : roles.leftOut().keySet().stream().sorted().toList()) {
      if (head.type(column).isNumeric() && !head.name(column).isBlank()) {
        columns.add(column);
        notations.add(new Notation(head.name(column), DecimalMark.POINT, "", false));
      }
    }
    boolean mayTakeReadings = options.values().isEmpty() && roles.values().size() > 1;
    List<Integer> eligible =
        IntStream.range(mayTakeReadings ? 0 : roles.values().size(), columns.size())
            .boxed()
            .toList();
    Collisions all = collisions;
    if (columns.size() > roles.values().size()) {
      all = new Collisions(sampler.apply(roles.withReadings(columns, notations)));
    }
    List<Integer> keys = all.separatingColumns(eligible).stream().map(columns::get).toList();
    return keys.containsAll(roles.values()) ? List.of() : keys;
  }

  private void requireFew(Collisions collisions, ColumnRoles roles, double maxShare) {
    require(
        options.duplicates() != null || collisions.share() < maxShare,
        "%s%.0f%% of the rows share their %s with another row that has other readings, and would be averaged. %s, or say what to do with such rows with `duplicates` mean, first or last. The columns are %s.",
        roles.time() == null ? "No column of times was found, and " : "",
        100 * collisions.share(),
        roles.indexColumns().isEmpty()
            ? "cell"
            : TableWarnings.list(roles.names(roles.indexColumns())),
        roles.time() == null
            ? "Name the time with `time` and its pattern with `time-format`, or the keys with `modes`"
            : "Name the keys with `modes` (`modes` file for a file for each sensor) or the whole time with `time`",
        TableWarnings.list(roles.fields().stream().map(Field::name).toList()));
  }
}
