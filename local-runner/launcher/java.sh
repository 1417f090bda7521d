# Finds the JVM, and sets the flags and the class path of the embedded Spark.

# Sets $java, $java_home, $jvm_flags and $class_path.
prepare_java() {
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  java=$(command -v "$java") || fail 1 "Cannot find $java. Install a JDK, 17 or later, or correct JAVA_HOME."
  local version
  java_home=$(readlink -f "$java")
  java_home=${java_home%/bin/java}
  if [[ -f $java_home/release ]]; then
    version=$(<"$java_home/release")
  else # A wrapper, such as macOS's or a version manager's: ask it, which is slower.
    version=$("$java" -XshowSettings:properties -version 2>&1)
    [[ $version =~ java.home\ =\ ([^$'\n']+) ]] && java_home=${BASH_REMATCH[1]}
  fi
  [[ $version =~ (JAVA_VERSION=| version )\"([0-9]+) ]] && version=${BASH_REMATCH[2]} || version=0
  ((version >= 17)) || fail 1 "$java is older than Java 17. Point JAVA_HOME at a newer JDK."

  jvm_flags=($blas_flags "@$launcher/jvm.options" "-Dlog4j2.configurationFile=$root/conf/log4j2.properties")
  if ((version >= 23)); then jvm_flags+=(--sun-misc-unsafe-memory-access=allow); fi
  local extra
  read -ra extra <<<"${HORPCA_JAVA_OPTS:-}"
  jvm_flags+=(${extra[@]+"${extra[@]}"})
  class_path=$embedded_jars/*:$plain_jar
}

# Keeps a Spark that lives on this machine alone off the network, and spares it a name look-up.
stay_on_loopback() {
  if [[ -z ${SPARK_LOCAL_IP:-} ]]; then
    export SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=${SPARK_LOCAL_HOSTNAME:-localhost}
  fi
}
