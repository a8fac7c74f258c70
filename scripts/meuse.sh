#!/usr/bin/env bash
# Install QGIS if need be, and simulate Meuse zinc through qgis_process into the given folder or output/.
set -euo pipefail
source "$(dirname "$0")/install/setup.sh"

install_qgis
run_module tour.meuse "$@"
