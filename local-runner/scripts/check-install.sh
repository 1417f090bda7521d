#!/usr/bin/env bash
# Follows docs/install.md from a fresh clone of the last commit: submit.sh builds and recovers, and
# then a separate Maven project does the same with the library. That installs io.horpca:spark-job in
# the local Maven repository; MAVEN_OPTS=-Dmaven.repo.local=DIR names another, perhaps an empty one.
set -euo pipefail

root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export HORPCA_SPARK=embedded SPARK_LOCAL_IP=127.0.0.1

git clone --quiet "file://$root" horpca
horpca/submit.sh generate --output made --shape 30,30,20 --ranks 3,3,3 --corrupt 0.1 --observe 0.8
horpca/submit.sh recover --input made/input.npy --output by-command 2>/dev/null
test -f by-command/_SUCCESS

mvn --batch-mode --quiet --file horpca -Dmaven.test.skip=true -Dshade.skip --projects spark-job --also-make install
mv horpca/local-runner/library-user horpca/local-runner/launcher/jvm.options horpca/conf/log4j2.properties .
rm -rf horpca
mvn --batch-mode --quiet --file library-user compile dependency:build-classpath -Dmdep.outputFile="$work/jars"
java @jvm.options -Dlog4j2.configurationFile=log4j2.properties -cp "library-user/target/classes:$(<jars)" \
  example.Clean made/input.npy by-library | grep --fixed-strings 'ranks [3, 3, 3]'
echo "A fresh clone runs, and so does a project that depends on the library."
