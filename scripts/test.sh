#!/usr/bin/env bash
# Install QGIS and the test tools if need be, and run lint, types and all tests. Arguments go to pytest.
# With --latest, run the core's tests on the newest NumPy, SciPy and rasterio from PyPI instead.
set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$ROOT"

if [[ ${1:-} == --latest ]]; then
    rm -f "$CACHE/latest/installed"
    make_environment latest "" numpy scipy rasterio matplotlib threadpoolctl distributed pytest hypothesis
    exec "$CACHE/latest/bin/pytest" tests/core "${@:2}"
fi

install_tools
tools=$CACHE/venv/bin
"$tools/ruff" check .
"$tools/ruff" format --check .

# mypy needs the package under its own name, whatever the checkout's folder is called.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
ln -s "$ROOT" "$scratch/condsim"
(cd "$scratch" && "$tools/mypy" --config-file condsim/pyproject.toml --cache-dir "$CACHE/mypy" \
    condsim/*.py condsim/core condsim/algorithms condsim/scripts)

"$tools/pytest" tests "$@"
