#!/usr/bin/env bash
# Install Qt's translation compiler if need be, and build the plugin's zip in the given folder or dist/.
set -euo pipefail
source "$(dirname "$0")/install/setup.sh"

install_packages python3 qttools5-dev-tools
"$PYTHON" "$ROOT/scripts/build_zip.py" "$@"
