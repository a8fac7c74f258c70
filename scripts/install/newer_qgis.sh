#!/usr/bin/env bash
# Functions that run the tests on a newer QGIS, in a Debian root of its own under $CACHE. Sourced by test.sh.

# in_root FOLDER COMMAND...: with the checkout at /work/condsim, read-only. The mounts end with the command.
in_root() {
    local data=${CONDSIM_DATA:-$ROOT/../shared/data}
    # shellcheck disable=SC2016
    unshare --mount bash -ec '
        folder=$1 checkout=$2 data=$3
        mkdir -p "$folder/work/condsim" "$folder/work/shared/data"
        mount -t proc proc "$folder/proc"
        mount --rbind /dev "$folder/dev"
        mount --bind -o ro "$checkout" "$folder/work/condsim"
        if [[ -d $data ]]; then mount --bind -o ro "$data" "$folder/work/shared/data"; else rmdir "$folder/work/shared/data"; fi
        chroot "$folder" env -i -C /work/condsim HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
            DEBIAN_FRONTEND=noninteractive OPENBLAS_NUM_THREADS=1 PYTHONPYCACHEPREFIX=/var/cache/python "${@:4}"
    ' - "$1" "$ROOT" "$data" "${@:2}"
}

# make_root FOLDER SUITE: from the Debian mirror that this computer uses.
make_root() {
    local folder=$1 suite=$2 mirror
    [[ -f $folder/installed ]] && return 0
    install_packages debootstrap debian-archive-keyring
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
    echo "Building Debian $suite with QGIS in $folder. That takes some minutes and 3 GB."
    [[ -x $folder/usr/bin/apt-get ]] || debootstrap --variant=minbase "$suite" "$folder" "$mirror" >/dev/null
    apt-config dump | grep '^Acquire::Check-' >"$folder/etc/apt/apt.conf.d/90checks" || true
    printf 'force-unsafe-io\npath-exclude=/usr/share/doc/*\n' >"$folder/etc/dpkg/dpkg.cfg.d/quick"
    cp /etc/hosts "$folder/etc/hosts"
    in_root "$folder" apt-get update -qq
    in_root "$folder" apt-get install -y -qq --no-install-recommends "${QGIS_PACKAGES[@]}" "${TOOL_PACKAGES[@]}" \
        python3-pytest python3-pytest-xdist python3-hypothesis python3-distributed python3-bandit >/dev/null
    touch "$folder/installed"
}

# test_on_qgis VERSION PYTEST_ARGUMENT...: all tests but that of the wheel, which has nothing to do with QGIS.
test_on_qgis() {
    local suite folder=$CACHE/qgis-$1
    case $1 in
        3.40) suite=trixie ;;
        3.44) suite=sid ;;
        *) echo "Give --qgis 3.40 or --qgis 3.44." >&2 && return 2 ;;
    esac
    ((EUID == 0)) || { echo "A Debian root can only be built and entered as root. Use sudo." >&2 && return 2; }
    make_root "$folder" "$suite"
    in_root "$folder" dpkg-query -W qgis python3 python3-numpy python3-scipy python3-gdal
    in_root "$folder" python3 -m pytest -p no:cacheprovider --numprocesses auto --maxprocesses 4 --dist loadgroup \
        --ignore tests/delivery/test_wheel.py -c tests/pytest.ini "${@:2}"
}
