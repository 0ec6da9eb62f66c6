# Shared by the scripts beside it: brings .venv and the web app up to date, skipping what has not changed.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
unset PYTHONDONTWRITEBYTECODE

fail() {
    echo "$1" >&2
    exit 1
}

# A checksum of the names and contents of these files and folders.
fingerprint() {
    find "$@" -name node_modules -prune -o -type f -exec cksum {} + | LC_ALL=C sort | cksum
}

# when_changed STAMP FINGERPRINT COMMAND...: run the command unless it last succeeded with this fingerprint.
when_changed() {
    local stamp=$1 current=$2
    shift 2
    if [[ ! -f $stamp || $(<"$stamp") != "$current" ]]; then
        rm -f "$stamp"
        "$@"
        echo "$current" >"$stamp"
    fi
}

create_venv() {
    local python
    for python in ${PYTHON:-python3.11 python3.12 python3}; do
        if "$python" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 13))' 2>/dev/null; then
            "$python" -m venv --clear "$venv" && return
            fail "$python cannot create a virtual environment. On Debian and Ubuntu, install python3-venv."
        fi
    done
    fail "Sectora needs Python 3.11 or 3.12. Install one, or set PYTHON to its path."
}

# Python compiles what it imports, which is a small part of what is installed.
pip_install() {
    python -m pip install --disable-pip-version-check --progress-bar off --quiet --no-compile "$@"
}

install_locks() {
    local lock
    for lock in "$@"; do
        when_changed "$venv/$lock.stamp" "$(fingerprint "requirements/$lock.txt")" install_lock "requirements/$lock.txt"
    done
}

install_lock() {
    echo "Installing $1"
    if [[ $1 == */rl.txt ]]; then
        pip_install --requirement "$1" # each build of PyTorch pins the GPU libraries that it needs, if any
    else
        pip_install --no-deps --requirement "$1"
    fi
}

build_page() {
    echo "Building the web app"
    npm --prefix frontend run --silent build -- --logLevel warn
}

# prepare LOCK...: install the build tools, these other lock files in requirements/, the web app, and Sectora itself.
prepare() {
    local libraries
    cd "$root"
    # A virtual environment holds its own path, so one in a checkout that has moved is made anew.
    if [[ ! -x $venv/bin/python || ! -x $venv/bin/pip ]] || ! grep -qF "$venv" "$venv/bin/pip"; then
        create_venv
    fi
    export PATH=$venv/bin:$PATH
    install_locks build
    install_locks "$@" &
    libraries=$!
    when_changed frontend/node_modules/.stamp "$(fingerprint frontend/package*.json)" \
        npm --prefix frontend ci --include=dev --prefer-offline --no-audit --no-fund --no-update-notifier
    [[ -f backend/sectora/api/page/index.html ]] || rm -f "$venv/page.stamp"
    when_changed "$venv/page.stamp" "$(fingerprint frontend backend/sectora/messages/*/*.json)" build_page
    wait "$libraries"
    when_changed "$venv/sectora.stamp" "$(fingerprint pyproject.toml)" \
        pip_install --no-deps --no-build-isolation --editable .
}
