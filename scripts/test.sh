#!/usr/bin/env bash
# Install QGIS and the test tools if need be, and run lint, types and all tests. Arguments go to pytest.
# Instead, with --latest or --oldest: the core's tests on the newest libraries from PyPI, or the oldest that we claim.
# With --qgis 3.40 or --qgis 3.44: the tests on that QGIS, in a Debian root.
set -euo pipefail
source "$(dirname "$0")/install/setup.sh"
cd "$ROOT"
unset PYTHONDONTWRITEBYTECODE  # or each process that the tests start would compile the plugin anew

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
    "$tools/flake8" --select QGS1,QGS4 --extend-ignore QGS105 plugin.py algorithms scripts || status=1  # Qt 6 and QGIS 4
    # mypy needs the package under its own name, whatever the checkout's folder is called.
    ln -s "$ROOT" "$scratch/condsim"
    (cd "$scratch" && "$tools/mypy" --config-file condsim/pyproject.toml --cache-dir "$CACHE/mypy" \
        condsim/*.py condsim/core condsim/algorithms condsim/scripts) || status=1
    return "$status"
}

if [[ ${1:-} == --latest ]]; then
    rm -f "$CACHE/latest/installed"
    make_environment latest "" numpy scipy rasterio matplotlib distributed pytest pytest-xdist hypothesis
    run_tests latest tests/core "${@:2}"
    exit
elif [[ ${1:-} == --oldest ]]; then
    PYTHON=${CONDSIM_OLDEST_PYTHON:-python3.9}
    "$PYTHON" -V >/dev/null 2>&1 || { echo "Install Python 3.9, or name it in CONDSIM_OLDEST_PYTHON." >&2 && exit 2; }
    make_environment oldest "" numpy==1.20.0 scipy==1.5.4 rasterio==1.2.0 matplotlib==3.3.4 distributed==2022.12.0 \
        pytest pytest-xdist "hypothesis<6.100"
    run_tests oldest tests/core "${@:2}"
    exit
elif [[ ${1:-} == --qgis ]]; then
    source "$ROOT/scripts/install/newer_qgis.sh"
    test_on_qgis "${@:2}"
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
