#!/usr/bin/env bash
# Installs what the tests need and runs them all. Arguments go to `dotnet test`, such as --filter Browser.
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

# The fault and TLS tests kill and reconfigure their servers, so they always start local ones of their own.
bash infra/install-packages.sh postgresql rabbitmq-server chromium
if [ -z "${RELPIPE_TEST_DOCKER:-}" ] && timeout 10 docker info > /dev/null 2>&1; then export RELPIPE_TEST_DOCKER=1; fi

results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT
dotnet build ReliabilityPipeline.sln
status=0
dotnet test ReliabilityPipeline.sln --no-build -m:1 --logger trx --results-directory "$results" "$@" || status=$?
count() { cat "$results"/*.trx | grep '<UnitTestResult ' | grep -c "outcome=\"$1\"" || true; }
echo "$(count Passed) passed, $(count Failed) failed, $(count NotExecuted) skipped"
exit $status
