# Runs the job on the embedded Spark. Reads $spark_options and $job_options.

run_embedded() {
  read_spark_options ${spark_options[@]+"${spark_options[@]}"}
  case $master in
    yarn | k8s://*) fail 2 "The master $master needs a Spark installation. Point SPARK_HOME at one." ;;
    local*) stay_on_loopback ;;
  esac
  prepare_java
  ensure_built embedded
  prepare_archive
  jvm_flags+=(${archive_flags[@]+"${archive_flags[@]}"})
  if [[ $route == direct ]]; then
    if [[ -z ${HORPCA_LOG:-} && ${HORPCA_JAVA_OPTS:-} != *log4j* ]]; then # Even a silent Log4j is slow to start.
      jvm_flags+=(-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider -Dslf4j.internal.verbosity=ERROR)
    fi
    exec "$java" "${jvm_flags[@]}" "${settings[@]}" -cp "$class_path" "$main_class" \
      ${job_options[@]+"${job_options[@]}"}
  fi
  run_through_spark_submit
}

# Sets $master, $route and $settings. In a single JVM, all that SparkSubmit does with the common
# options is to make system properties of them, so the direct route does that and starts sooner.
read_spark_options() {
  master='local[*]' route=direct settings=(-Dspark.app.name=horpca)
  local setting
  while (($#)); do
    case $1 in
      --master) setting=spark.master=$2 ;;
      --name) setting=spark.app.name=$2 ;;
      --driver-memory) setting=spark.driver.memory=$2 ;;
      --conf | -c) setting=$2 ;;
      --properties-file) setting=$(sed -nE 's/^spark\.master[ =]+/spark.master=/p' "$2") route=submit ;;
      *)
        route=submit
        shift
        continue
        ;;
    esac
    case $setting in
      spark.master=*) master=${setting#*=} ;;
      spark.driver.memory=*) settings+=("-Xmx${setting#*=}") ;;
      spark.driver.extra* | spark.driver.default* | spark.jars* | spark.files=* | spark.archives=* | spark.kerberos.*)
        route=submit
        ;;
    esac
    settings+=("-D$setting")
    shift 2
  done
  settings+=("-Dspark.master=$master")
  [[ $master == local || $master == local\[* ]] || route=submit
}

# Spark's own launcher works out the driver's command line, as it does for bin/spark-submit.
run_through_spark_submit() {
  local jar=$plain_jar executor_flags=("${executor_defaults[@]}") word words=() started=''
  if [[ $master != local* ]]; then # Its executors lack the job's libraries.
    ensure_built shaded
    jar=$shaded_jar
  else # Executors on this machine can share the archive, which asks for the jars to come first.
    executor_flags+=("@$launcher/tuning.options" ${archive_flags[@]+"${archive_flags[@]}"})
    jvm_flags+=("-Dspark.executor.extraClassPath=$embedded_jars/*")
  fi
  make_spark_home
  while IFS= read -r -d '' word; do
    case $started$word in
      $'\n' | '') started=: ;; # What precedes the first NUL is not part of the command.
      :-Xmxunset | :--add-modules=jdk.incubator.vector | :--add-opens=*/sun.security.action=*) ;;
      ":$SPARK_HOME/conf"*":$SPARK_HOME/jars/*") words+=("$embedded_jars/*") ;; # As the archive has it.
      :*) words+=("$word") ;;
    esac
  done < <(SPARK_DRIVER_MEMORY=${SPARK_DRIVER_MEMORY:-unset} "$java" -Xmx64m -XX:TieredStopAtLevel=1 \
    -cp "$embedded_jars/*" org.apache.spark.launcher.Main org.apache.spark.deploy.SparkSubmit \
    --class "$main_class" "${spark_options[@]}" "$jar" ${job_options[@]+"${job_options[@]}"})
  ((${#words[@]})) || fail 2 "Spark refused the options before the command."
  if [[ ${words[0]} == env ]]; then # It sets the library path for --driver-library-path.
    export "${words[1]?}"
    words=("${words[@]:2}")
  fi
  exec "$java" "${jvm_flags[@]}" \
    "-Dspark.executor.defaultJavaOptions=$(printf '"%s" ' "${executor_flags[@]}")" "${words[@]:1}"
}

# A folder with jars/ and RELEASE is all that Spark asks of its home. Each run has its own, because
# the workers of local-cluster write into it; those of ended runs are removed here.
make_spark_home() {
  local homes=$cache/homes/$HOSTNAME old
  for old in "$homes"/*; do
    if [[ ${old##*/} == "$$" ]] || ! kill -0 "${old##*/}" 2>/dev/null; then rm -rf "$old"; fi
  done
  export SPARK_HOME=$homes/$$ SPARK_SCALA_VERSION=2.13 JAVA_HOME=$java_home
  mkdir -p "$SPARK_HOME" || fail 1 "Cannot write to $cache. Set HORPCA_CACHE to a folder of yours."
  ln -s "$embedded_jars" "$SPARK_HOME/jars"
  touch "$SPARK_HOME/RELEASE"
}
