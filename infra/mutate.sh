#!/usr/bin/env bash
# Runs Stryker on one folder of Statistics against some unit tests, in a throwaway copy of the sources.
# Usage: infra/mutate.sh REPORT-FOLDER STATISTICS-FOLDER TEST-NAME...
set -euo pipefail
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 Precompile=false RunAnalyzers=false

report=$(realpath -m "$1")
folder=$2
shift 2
filter=$(printf '|FullyQualifiedName~%s' "$@")

cd "$(dirname "$0")/.."
export RELPIPE_REFERENCE_DATA=${RELPIPE_REFERENCE_DATA:-$PWD/../shared/data}
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
git ls-files -z --cached --others --exclude-standard | tar --null --files-from - -c | tar -x -C "$copy"
cd "$copy"
dotnet tool install dotnet-stryker --version 5.1.0 --tool-path .stryker

# Under VSTest, xUnit 3 runs tests in a process that Stryker cannot reach, and every mutant seems to survive.
tests=tests/ReliabilityPipeline.UnitTests
sed -i 's/xunit.v3.mtp-off/xunit.v3/' Directory.Packages.props $tests/*.csproj
cd $tests

# Stryker mutates only a project that the tests name themselves, and needs them built before it looks.
statistics=ReliabilityPipeline.Statistics
sed -i "s#<Using Include=\"Xunit\" />#&<ProjectReference Include=\"../../src/$statistics/$statistics.csproj\" />#" ./*.csproj
dotnet build

# A mutant that times out counts as killed, so a busy machine needs the long wait for a true score.
echo '{"stryker-config": {"coverage-analysis": "off", "additional-timeout": 20000}}' > stryker-config.json
"$copy/.stryker/dotnet-stryker" --project $statistics.csproj --mutate "**/$folder/*.cs" \
  --test-runner mtp --test-case-filter "${filter#|}" --concurrency 1 --skip-version-check \
  --reporter html --reporter json --reporter dots --output "$report"
