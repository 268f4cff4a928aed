#!/usr/bin/env bash
# Measures everything in docs/performance.md, in a few minutes. Close other programs first.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

require_cbc
/usr/bin/time --version >/dev/null 2>&1 || install_packages "GNU time must be /usr/bin/time." time
echo "$(sed -n 's/^model name\s*: //p;T;q' /proc/cpuinfo), $(nproc) cores, $(rustc --version)"
cargo bench --locked -p runner --features cbc --bench speed
