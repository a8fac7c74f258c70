#!/usr/bin/env bash
# Install QGIS, and the other tools if they are to be compared with, and run benchmark.py with the same arguments.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

install_qgis
if [[ $# == 0 || " $* " == *" peers "* ]]; then
    install_packages r-cran-gstat
    make_environment peers "" krigekit geone
    export CONDSIM_PEERS_PYTHON=$CACHE/peers/bin/python
fi
"$PYTHON" "$ROOT/scripts/benchmark.py" "$@"
