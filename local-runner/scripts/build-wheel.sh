#!/usr/bin/env bash
# Builds the Python wheel, with the jar that `mvn package` has made, into a folder: by default
# spark-job/target. It needs a Python with pip and setuptools, and downloads nothing.
set -euo pipefail
job=$(cd "$(dirname "$0")/../../spark-job" && pwd)
if [[ ! -f $job/target/horpca.jar ]]; then
  echo "There is no $job/target/horpca.jar; run mvn package -DskipTests first." >&2
  exit 1
fi

sources=$(mktemp -d)
trap 'rm -rf "$sources"' EXIT
cp -R "$job/src/main/python/." "$sources"
cp "$job/target/horpca.jar" "$sources/horpca"
"${HORPCA_PYTHON:-python3}" -m pip wheel --quiet --no-index --no-deps --no-build-isolation \
  --wheel-dir "${1:-$job/target}" "$sources"
