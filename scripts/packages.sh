# shellcheck shell=bash
# Installs the system packages that the other scripts need. They source this file.

# Usage: install_packages "what to do without apt-get" PACKAGE...
install_packages() {
    local advice=$1 as_root=()
    shift
    if ! command -v apt-get >/dev/null; then
        echo "error: $* is missing. $advice" >&2
        exit 2
    fi
    if ((EUID != 0)); then as_root=(sudo); fi
    echo "installing $*" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$@" >&2
}

# The linker is asked directly, since pkg-config may itself be missing.
has_cbc() {
    pkg-config --exists cbc 2>/dev/null || [[ $(cc -print-file-name=libCbcSolver.so) == /* ]]
}

require_cbc() {
    has_cbc || install_packages "Fedora: dnf install coin-or-Cbc-devel. macOS: brew install cbc pkg-config." \
        coinor-libcbc-dev pkg-config
}

# Whether a command succeeds, after installing packages if it does not. Otherwise it notes what must be
# skipped, or under CI=true fails.
# Usage: provide "the tests that need it" "COMMAND" PACKAGE...
provide() {
    local tests=$1 probe=$2
    shift 2
    $probe >/dev/null 2>&1 || (install_packages "" "$@") || true
    if $probe >/dev/null 2>&1; then return; fi
    if [[ ${CI:-} == true ]]; then
        echo "error: CI skips nothing, and $tests need: $*" >&2
        exit 2
    fi
    skipped+="skipped: $tests, which need: $*"$'\n'
    return 1
}
