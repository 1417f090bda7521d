#!/usr/bin/env bash
# Recovers a tensor from and to S3A, against a mock on 127.0.0.1, and compares with a local run.
# It needs moto_server (pip install 'moto[server]') and curl. It is not part of `mvn verify`,
# because the AWS SDK that it has Maven fetch is 700 MB.
set -euo pipefail

root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
moto_server -H 127.0.0.1 -p 0 >"$work/moto.log" 2>&1 &
moto=$!
trap 'kill "$moto"; rm -rf "$work"' EXIT
cd "$work"
export HORPCA_SPARK=embedded AWS_EC2_METADATA_DISABLED=true

"$root/submit.sh" generate --output made --shape 40,30,20 --ranks 3,3,3 --corrupt 0.1 --observe 0.8
solve=(--model singleton --block-shape '21,16,20' --max-iterations 12)
"$root/submit.sh" recover --input made/input.npy --output local "${solve[@]}" 2>/dev/null

mvn --batch-mode --quiet --file "$root/pom.xml" -Ps3a --projects local-runner --also-make compile \
  dependency:build-classpath -Dmdep.outputFile="$work/connector" \
  -DincludeArtifactIds=hadoop-aws,bundle,analyticsaccelerator-s3

endpoint=$(grep -m 1 -o 'http://127\.0\.0\.1:[0-9]*' moto.log)
bucket() {
  curl --fail --silent --show-error --noproxy '*' --aws-sigv4 aws:amz:us-east-1:s3 \
    --user made-up-id:made-up-secret "$endpoint/lake$1" "${@:2}"
}
bucket '' --request PUT >/dev/null
bucket /data.npy --upload-file made/input.npy

# The endpoint, the region and the keys are all given, so that S3A asks nobody else for them.
cat >s3.properties <<EOF
spark.hadoop.fs.s3a.endpoint $endpoint
spark.hadoop.fs.s3a.endpoint.region us-east-1
spark.hadoop.fs.s3a.path.style.access true
spark.hadoop.fs.s3a.aws.credentials.provider org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider
spark.hadoop.fs.s3a.access.key made-up-id
spark.hadoop.fs.s3a.secret.key made-up-secret
EOF
recover_on_s3() {
  "$root/submit.sh" --properties-file s3.properties --driver-class-path "$(<connector)" recover \
    --input s3a://lake/data.npy --output s3a://lake/out "${solve[@]}" "$@"
}

recover_on_s3 --checkpoint-dir s3a://lake/saved --checkpoint-every 4 --resume
recover_on_s3 && code=0 || code=$?
((code == 2)) || { echo "An existing result gave exit code $code, not 2." >&2 && exit 1; }
recover_on_s3 --overwrite

for file in low-rank.npy sparse.npy repaired.npy; do bucket "/out/$file" | cmp - "local/$file"; done
bucket '?list-type=2' | grep -o '<Key>[^<]*[^/]</Key>' | sed 's/<[^>]*>//g' | sort >keys
{ echo data.npy && find local -type f | sed 's/^local/out/'; } | sort | diff - keys
echo "S3A holds the same result as a local folder, and nothing else."
