#!/usr/bin/env bash
# Runs a benchmark or another tool of this module:  local-runner/run.sh TOOL [options]
#
# A tool is a main class with a line in tools.txt. It gets the job, the embedded Spark and JMH on
# its class path, and the checkout's path in the system property horpca.root.
set -euo pipefail

root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
launcher=$root/local-runner/launcher
source "$launcher/layout.sh"
source "$launcher/build.sh"
source "$launcher/java.sh"

tools=$root/local-runner/tools.txt
tool_class=$(awk -v name="${1:-}" '$1 == name { print $2 }' "$tools")
if [[ -z $tool_class ]]; then
  echo "Usage: local-runner/run.sh TOOL [options]"
  awk '!/^#/ { name = $1; $1 = $2 = ""; printf "  %-12s%s\n", name, $0 }' "$tools"
  [[ ${1:---help} == --help ]] && exit 0
  fail 2 "There is no tool '$1'."
fi

stay_on_loopback
prepare_java
ensure_built tools
exec "$java" "${jvm_flags[@]}" "-Dhorpca.root=$root" '-Dspark.master=local[*]' "-Dspark.app.name=horpca $1" \
  -cp "$class_path:$runner_jar:$(<"$root/local-runner/target/tools.classpath")" "$tool_class" "${@:2}"
