#!/usr/bin/env bash
# Builds, installs what the pipeline tests need, and runs the unit tests and the pipeline tests.
# Arguments go to `dotnet test`, such as --filter Browser.
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

results=$(mktemp -d)
test_options=(--no-build --results-directory "$results" "$@")

# Ctrl+C does not reach a script's background jobs.
clean_up() {
  for job in $(jobs -pr); do
    kill "$job"
  done
  rm -rf "$results"
}
trap clean_up EXIT

count() {
  cat "$results"/*.trx | grep '<UnitTestResult ' | grep -c "outcome=\"$1\"" || true
}

# The build computes while the installation waits for the network and the disk.
dotnet build ReliabilityPipeline.sln &
build=$!

# The fault and TLS tests kill and reconfigure their servers, so they always start local ones of their own.
bash infra/install-packages.sh postgresql rabbitmq-server chromium pgbouncer prometheus prometheus-alertmanager
if [ -z "${RELPIPE_TEST_DOCKER:-}" ] && timeout 10 docker info > /dev/null 2>&1; then
  export RELPIPE_TEST_DOCKER=1
fi
wait "$build"

# The unit tests only compute, so they take the processor time that the pipeline tests leave while they wait.
nice dotnet test tests/ReliabilityPipeline.UnitTests --logger "trx;LogFileName=unit.trx" "${test_options[@]}" \
  > "$results/unit.log" 2>&1 &
unit_tests=$!

# A suite that fails does not stop the other, so that the last line counts every test.
status=0
dotnet test tests/ReliabilityPipeline.PipelineTests --logger "trx;LogFileName=pipeline.trx" "${test_options[@]}" \
  || status=$?
wait "$unit_tests" || status=$?
cat "$results/unit.log"

echo "$(count Passed) passed, $(count Failed) failed, $(count NotExecuted) skipped"
exit $status
