#!/usr/bin/env bash
# Functions that install what is missing on Debian, and say so. Sourced by the other scripts.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/condsim
PYTHON=/usr/bin/python3  # PyQGIS lives in Debian's own Python, which need not be the first on the path
# Without OpenBLAS, NumPy gets the slow reference BLAS.
QGIS_PACKAGES=(qgis python3-qgis qgis-providers python3-gdal gdal-bin python3-scipy python3-rasterio python3-matplotlib
    libopenblas0-pthread)
TOOL_PACKAGES=(git qttools5-dev-tools xvfb xauth fonts-dejavu-core)

# run_module NAME ARGUMENT...: a module of scripts/, such as tour.meuse, in Debian's Python.
run_module() {
    PYTHONPATH=$ROOT/scripts${PYTHONPATH:+:$PYTHONPATH} "$PYTHON" -m "$@"
}

install_packages() {
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ! command -v apt-get >/dev/null; then
        echo "This script installs with apt. Elsewhere, install the equivalents of: ${missing[*]}" >&2
        return 1
    fi
    echo "Installing Debian packages: ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

install_qgis() {
    install_packages "${QGIS_PACKAGES[@]}"
}

# make_environment NAME VENV_OPTION PIP_ARGUMENT...: a Python environment in $CACHE/NAME, outside the checkout.
make_environment() {
    local folder=$CACHE/$1 option=$2
    shift 2
    [[ -f $folder/installed && $(<"$folder/installed") == "$*" ]] && return 0
    install_packages python3-venv
    echo "Installing from PyPI into $folder: $*"
    "$PYTHON" -m venv ${option:+"$option"} "$folder"
    "$folder/bin/python" -m pip install -q --disable-pip-version-check --upgrade "$@"
    echo "$*" >"$folder/installed"
}

install_tools() {
    install_qgis
    install_packages "${TOOL_PACKAGES[@]}"
    make_environment venv --system-site-packages \
        pytest==9.2.0 pytest-xdist==3.9.0 hypothesis==6.177.1 ruff==0.17.8 mypy==2.5.0 bandit==1.9.4 \
        flake8==7.5.0 flake8-qgis==2.1.0 distributed==2026.11.0 openpyxl==3.1.5 vtk==9.7.2
}
