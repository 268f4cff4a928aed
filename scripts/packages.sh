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

require_cbc() {
    # The linker is asked directly, since pkg-config may itself be missing.
    if pkg-config --exists cbc 2>/dev/null || [[ $(cc -print-file-name=libCbcSolver.so) == /* ]]; then
        return
    fi
    install_packages "Fedora: dnf install coin-or-Cbc-devel. macOS: brew install cbc pkg-config." \
        coinor-libcbc-dev pkg-config
}
