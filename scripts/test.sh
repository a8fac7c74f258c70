#!/usr/bin/env bash
# Install QGIS and the test tools if need be, and run lint, types and all tests. Arguments go to pytest.
# With --latest, run the core's tests on the newest NumPy, SciPy and rasterio from PyPI instead.
set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$ROOT"

# run_tests ENVIRONMENT PYTEST_ARGUMENT...: with a worker on each core, in the order that tests/conftest.py sets.
run_tests() {
    # Spare BLAS threads would spin on the other workers' cores. And glibc is to keep freed memory for the next
    # array, since having the kernel clear fresh pages for each one is slow.
    OPENBLAS_NUM_THREADS=1 MALLOC_ARENA_MAX=1 MALLOC_MMAP_THRESHOLD_=$((1 << 30)) MALLOC_TRIM_THRESHOLD_=$((1 << 30)) \
        "$CACHE/$1/bin/pytest" --numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder "${@:2}"
}

check_code() {
    local tools=$CACHE/venv/bin status=0
    "$tools/ruff" check . || status=1
    "$tools/ruff" format --check . || status=1
    # mypy needs the package under its own name, whatever the checkout's folder is called.
    ln -s "$ROOT" "$scratch/condsim"
    (cd "$scratch" && "$tools/mypy" --config-file condsim/pyproject.toml --cache-dir "$CACHE/mypy" \
        condsim/*.py condsim/core condsim/algorithms condsim/scripts) || status=1
    return "$status"
}

if [[ ${1:-} == --latest ]]; then
    rm -f "$CACHE/latest/installed"
    make_environment latest "" numpy scipy rasterio matplotlib threadpoolctl distributed pytest pytest-xdist hypothesis
    run_tests latest tests/core "${@:2}"
    exit
fi

install_tools
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Lint and types run beside the tests, and their output is held back until the end.
check_code >"$scratch/checks.log" 2>&1 &
checks=$!
tests_status=0 checks_status=0
run_tests venv tests "$@" || tests_status=$?
wait "$checks" || checks_status=$?

printf '\nLint and types:\n'
cat "$scratch/checks.log"
((checks_status == 0)) || echo "FAILED: lint or types" >&2
((tests_status == 0)) || echo "FAILED: tests" >&2
exit $((tests_status ? tests_status : checks_status))
