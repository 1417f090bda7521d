package io.horpca.io.array.join;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Attributes;
import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.CfDecodedStore;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.FileMetadata;
import io.horpca.io.array.Variable;
import io.horpca.io.array.join.FileSurvey.Member;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.InMemoryStore;
import io.horpca.io.array.store.JoinedStore;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.spark.Engine;
import io.horpca.spark.JavaSerialized;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * Joins the arrays of many files along time. One job reads and checks their headers, and the driver
 * gets only where each array lies and its times. Tasks then read and unpack each file by its own
 * attributes.
 */
public final class TimeJoin {
  /** A header takes about a millisecond from a disk, and a task should outlast its own launch. */
  private static final int MIN_FILES_PER_TASK = 16;

  /** Several tasks for each core even out slow requests to an object store. */
  private static final int TASKS_PER_CORE = 4;

  private final List<StoredFile> files;
  private final Variable first;
  private final FileSurvey survey;
  private final List<Member> members;
  private final List<String> warnings;

  /** Describes the array of one file, whatever its format. */
  @FunctionalInterface
  public interface Describer extends Serializable {
    /** Returns the requested array, or refuses the file by its name. */
    Variable describe(StoredFile file, ArrayRequest request) throws IOException;
  }

  private TimeJoin(
      JavaSparkContext spark, ArrayFiles found, @Nullable String name, Describer describer)
      throws IOException {
    files = found.files();
    warnings = new ArrayList<>(found.warnings());
    first = describer.describe(files.get(0), new ArrayRequest(name, Engine.of(spark)));
    survey = CorruptFiles.withFileName(files.get(0), () -> new FileSurvey(first, nameOf(0)));
    members = survey(spark, files, first.name().isEmpty() ? null : first.name(), describer, survey);
  }

  /** Returns the joined array. Its store is already decoded. */
  public static Variable of(
      JavaSparkContext spark, ArrayFiles files, @Nullable String name, Describer describer)
      throws IOException {
    return new TimeJoin(spark, files, name, describer).join(spark);
  }

  private static List<Member> survey(
      JavaSparkContext spark,
      List<StoredFile> files,
      @Nullable String name,
      Describer describer,
      FileSurvey survey) {
    HadoopStorage storage = files.get(0).storage();
    int tasks =
        Math.max(
            1,
            Math.min(
                files.size() / MIN_FILES_PER_TASK, TASKS_PER_CORE * spark.defaultParallelism()));
    List<String> uris =
        files.stream()
            .map(file -> file.path().toUri().toString())
            .collect(Collectors.toCollection(ArrayList::new));
    return spark
        .parallelize(uris, tasks)
        .map(
            uri -> {
              StoredFile file = new StoredFile(storage, new Path(URI.create(uri)));
              file.requireVisible();
              Variable array = describer.describe(file, new ArrayRequest(name, Engine.IN_TASK));
              return new JavaSerialized<>(
                  CorruptFiles.withFileName(file, () -> survey.member(array, file.toString())));
            })
        .collect()
        .stream()
        .map(JavaSerialized::open)
        .toList();
  }

  private String nameOf(int file) {
    return files.get(file).path().getName();
  }

  private Variable join(JavaSparkContext spark) throws IOException {
    Auxiliary time = survey.time();
    double[] starts =
        time == null
            ? guessedTimes()
            : members.stream().mapToDouble(each -> valuesOf(each, time.name())[0]).toArray();
    List<Integer> order =
        IntStream.range(0, files.size())
            .boxed()
            .sorted(Comparator.comparing(file -> starts.length == 0 ? file : starts[file]))
            .toList();
    List<Member> sorted = order.stream().map(members::get).toList();
    Set<String> varying =
        members.stream().flatMap(each -> each.differences().stream()).collect(Collectors.toSet());
    List<Auxiliary> auxiliaries =
        new ArrayList<>(
            survey.fixed().stream().filter(each -> !varying.contains(each.name())).toList());
    String name = survey.timeName();
    if (time != null) {
      requireNoOverlap(order, time.name());
      first
          .metadata()
          .auxiliaries()
          .forEach(each -> concatenated(each, sorted).ifPresent(auxiliaries::add));
    } else if (starts.length > 0) {
      InMemoryStore times =
          InMemoryStore.vector(ElementType.INT64, Arrays.stream(starts).sorted().toArray());
      auxiliaries.add(
          new Auxiliary(
              name, List.of(name), Attributes.NONE.with("units", FileDates.UNITS), times));
    }
    members.forEach(each -> warnings.addAll(each.warnings()));
    FileMetadata metadata =
        new FileMetadata(
            first.metadata().global().filter(each -> !varying.contains(each)),
            auxiliaries,
            new byte[0],
            warnings.stream().distinct().toList());
    JoinedStore store = store(spark, sorted);
    return new Variable(
        first.format(),
        first.name(),
        store,
        dimensions(store, metadata),
        first
            .attributes()
            .filter(each -> CfDecodedStore.survivesDecoding(each) && !varying.contains(each)),
        metadata);
  }

  private static double[] valuesOf(Member member, String name) {
    DenseBuffer values = member.alongTime().get(name);
    return values == null ? new double[0] : values.doubles();
  }

  /**
   * Returns each file's time by its attributes or else its name, if those tell all files apart;
   * else none.
   */
  private double[] guessedTimes() {
    boolean oneTimeEach = members.stream().allMatch(each -> each.length() == 1);
    double[] stated = members.stream().mapToDouble(Member::statedStart).toArray();
    if (oneTimeEach) {
      double[] times =
          FileDates.areDistinct(stated)
              ? stated
              : FileDates.inNames(IntStream.range(0, files.size()).mapToObj(this::nameOf).toList());
      if (FileDates.areDistinct(times)) {
        return times;
      }
    }
    if (files.size() > 1) {
      warnings.add(
          "The %d files state no times, so they were joined in the order of their names: %s, %s and so on to %s."
              .formatted(files.size(), nameOf(0), nameOf(1), nameOf(files.size() - 1)));
    }
    return new double[0];
  }

  private void requireNoOverlap(List<Integer> order, String time) {
    for (int i = 1; i < order.size(); i++) {
      double end = Arrays.stream(valuesOf(members.get(order.get(i - 1)), time)).max().orElseThrow();
      require(
          Arrays.stream(valuesOf(members.get(order.get(i)), time)).allMatch(next -> next > end),
          "%s and %s overlap in time; keep one file for each time, or choose some with a glob.",
          files.get(order.get(i - 1)),
          files.get(order.get(i)));
    }
  }

  /** Returns a variable along the joined time, if every file has its part of it. */
  private Optional<Auxiliary> concatenated(Auxiliary variable, List<Member> sorted) {
    Member reference = members.get(0);
    int perTime = valuesOf(reference, variable.name()).length / reference.length();
    if (perTime == 0
        || sorted.stream()
            .anyMatch(each -> valuesOf(each, variable.name()).length != perTime * each.length())) {
      return Optional.empty();
    }
    double[] values =
        sorted.stream()
            .flatMapToDouble(each -> Arrays.stream(valuesOf(each, variable.name())))
            .toArray();
    List<String> dimensions = new ArrayList<>(List.of(survey.timeName()));
    Box whole = Extents.whole(values.length);
    if (perTime > 1) {
      dimensions.add(variable.dimensions().get(variable.dimensions().size() - 1));
      whole = Extents.whole(values.length / perTime, perTime);
    }
    return Optional.of(
        new Auxiliary(
            variable.name(),
            dimensions,
            variable.attributes().filter(CfDecodedStore::survivesDecoding),
            new InMemoryStore(whole, ElementType.FLOAT64, DenseBuffer.of(values))));
  }

  /** A task deserializes only the parts that it reads. */
  private JoinedStore store(JavaSparkContext spark, List<Member> sorted) {
    Broadcast<ArrayList<JavaSerialized<JoinedStore.Part>>> parts =
        spark.broadcast(new ArrayList<>(sorted.stream().map(Member::part).toList()));
    boolean single = sorted.stream().allMatch(each -> each.precision() == Precision.SINGLE);
    return JoinedStore.of(
        number -> parts.value().get(number).open(),
        sorted.stream().mapToInt(Member::length).toArray(),
        Math.max(0, survey.timeMode()),
        survey.timeMode() < 0,
        single ? Precision.SINGLE : Precision.DOUBLE);
  }

  private List<Dimension> dimensions(JoinedStore store, FileMetadata metadata) throws IOException {
    List<Dimension> dimensions = new ArrayList<>(first.dimensions());
    for (int mode = dimensions.size(); mode < first.sizes().length; mode++) {
      dimensions.add(
          Dimension.labelled(Axis.numbered(store.isNewMode() ? mode + 1 : mode).name(), List.of()));
    }
    if (!store.isNewMode()) {
      dimensions.remove(store.mode());
    }
    String name = survey.timeName();
    Auxiliary time = metadata.auxiliary(name).orElse(null);
    dimensions.add(
        store.mode(),
        time == null
            ? Dimension.labelled(name, List.of())
            : Dimension.of(
                name,
                store.whole().extent(store.mode()),
                () -> Dimension.numeric(name, time.numbers(), time.attributes())));
    return dimensions;
  }
}
