#!/usr/bin/env bash
# Measures everything in docs/appendix/performance.md. Close other programs first.
# Usage: [EARLIER=COMMIT] scripts/bench.sh [TABLE...]
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/python-env.sh

tables=" ${*:-tests references commands waits studies machines certificates build} "

require_cbc
/usr/bin/time --version >/dev/null 2>&1 || install_packages "GNU time must be /usr/bin/time." time
command -v coqc >/dev/null || install_packages "See rocq-prover.org." coq make
if [[ -n ${EARLIER:-} ]]; then
    commit=$(git rev-parse --short "$EARLIER")
    earlier=$PWD/target/earlier/$commit
    mkdir -p "$earlier"
    git archive "$commit" | tar -xC "$earlier"
    if [[ $tables == *" commands "* || $tables == *" waits "* || $tables == *" machines "* ]]; then
        (cd "$earlier" && cargo build --quiet --locked --release -p runner --target-dir target)
        export DAGRTA_EARLIER=$earlier/target/release/dagrta
    fi
fi
if [[ $tables == *" studies "* ]]; then install_dagrta_package release; fi

echo "$(sed -n 's/^model name\s*: //p;T;q' /proc/cpuinfo), $(nproc) cores, $(rustc --version)"
cargo bench --quiet --locked -p runner --features cbc --bench speed -- "$@"

# Usage: time_first_build NAME CHECKOUT
time_first_build() (
    cd "$2"
    cargo fetch --quiet --locked
    empty=$(mktemp -d)
    trap 'rm -rf "$empty"' EXIT
    /usr/bin/time --format="| $1 | %e | %U |" \
        cargo build --quiet --locked -p runner --target-dir "$empty" 2>&1
)

if [[ $tables == *" build "* ]]; then
    printf '\n| First build | Seconds | CPU seconds |\n| --- | --- | --- |\n'
    time_first_build now .
    if [[ -n ${EARLIER:-} ]]; then time_first_build "$commit" "$earlier"; fi
fi
