# shellcheck shell=bash
# Virtual environments, in the target folder, for the dependency groups of pyproject.toml.

source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# The first Python of at least the given version.
find_python() {
    local name version
    for name in python3 python3.{14,13,12,11,10,9}; do
        version=$("$name" -c 'import platform; print(platform.python_version())' 2>/dev/null) || continue
        if at_least "$version" "$1"; then
            command -v "$name"
            return
        fi
    done
    return 1
}

# make_venv PYTHON FOLDER: an empty environment with a pip that knows dependency groups.
make_venv() {
    local python=$1 folder=$2 pip='pip>=25.1'
    if "$python" -m venv --clear "$folder" >/dev/null 2>&1 ||
        { apt_install python3-venv && "$python" -m venv --clear "$folder"; }; then
        "$folder/bin/python" -m pip install --quiet "$pip"
    else
        # Debian packages venv's own pip apart, so borrow the system's.
        "$python" -m venv --clear --without-pip "$folder" &&
            "$python" -m pip --python "$folder/bin/python" install --quiet "$pip"
    fi
}

# python_group GROUP MINIMUM_PYTHON: installs a group unless it is up to date, and sets `venv`.
python_group() {
    local group=$1 minimum=$2 python stamp
    venv=$target/python/$group
    stamp="$venv $(cksum <"$root/pyproject.toml")"
    if [[ $(cat "$venv/stamp" 2>/dev/null) == "$stamp" ]] && "$venv/bin/python" -c '' 2>/dev/null; then
        return
    fi
    python=$(find_python "$minimum") || { apt_install python3 && python=$(find_python "$minimum"); } ||
        die "Python $minimum or later is missing" "install it, or load its module on a cluster"
    say "installing the $group tools from PyPI into $venv"
    export PIP_DISABLE_PIP_VERSION_CHECK=1
    make_venv "$python" "$venv" ||
        die "cannot make a Python environment" "check that PyPI is in reach and python3-venv is installed"
    "$venv/bin/python" -m pip install --quiet --group "$root/pyproject.toml:$group" ||
        die "cannot install the $group tools" "check that PyPI is in reach, then run this again"
    echo "$stamp" >"$venv/stamp"
}

# install_package PROFILE: builds the checkout's wheel, and installs it in `venv`. With the profile
# and the tools of `cargo test`, HiGHS is not compiled again.
install_package() {
    say "building the Python package"
    PATH=$venv/bin:$PATH "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        --no-build-isolation --no-deps --force-reinstall \
        --config-settings "build-args=--profile $1" "$root"
}
