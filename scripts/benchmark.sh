#!/usr/bin/env bash
# Install QGIS, and the other tools if they are to be compared with, and time the parts that the arguments name.
set -euo pipefail
source "$(dirname "$0")/install/setup.sh"

install_qgis
if [[ $# == 0 || " $* " == *" peers "* ]]; then
    install_packages r-cran-gstat
    make_environment peers "" krigekit geone
    export CONDSIM_PEERS_PYTHON=$CACHE/peers/bin/python
fi
if [[ $# == 0 || " $* " == *" race "* || " $* " == *" drillholes "* ]]; then
    make_environment boitata "" boitata==0.6.0
    export CONDSIM_BOITATA_PYTHON=$CACHE/boitata/bin/python
fi
run_module benchmarks "$@"
