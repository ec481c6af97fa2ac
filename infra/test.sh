#!/usr/bin/env bash
# Runs the unit tests, then installs what the pipeline tests need and runs those.
# Arguments go to `dotnet test`, such as --filter Browser.
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT
status=0

# A suite that fails does not stop the next, so that the last line counts every test.
run_suite() {
  dotnet test --no-build --logger trx --results-directory "$results" "$@" || status=$?
}

count() {
  cat "$results"/*.trx | grep '<UnitTestResult ' | grep -c "outcome=\"$1\"" || true
}

dotnet build ReliabilityPipeline.sln
run_suite tests/ReliabilityPipeline.UnitTests "$@"

# The fault and TLS tests kill and reconfigure their servers, so they always start local ones of their own.
bash infra/install-packages.sh postgresql rabbitmq-server chromium pgbouncer prometheus prometheus-alertmanager
if [ -z "${RELPIPE_TEST_DOCKER:-}" ] && timeout 10 docker info > /dev/null 2>&1; then
  export RELPIPE_TEST_DOCKER=1
fi
run_suite tests/ReliabilityPipeline.PipelineTests "$@"

echo "$(count Passed) passed, $(count Failed) failed, $(count NotExecuted) skipped"
exit $status
