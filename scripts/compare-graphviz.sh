#!/usr/bin/env bash
# Compares our reading of seeded random DOT files with that of Graphviz, which it installs if it can.
# Usage: scripts/compare-graphviz.sh [FILES]
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

command -v gvpr >/dev/null || install_packages "See graphviz.org." graphviz
DAGRTA_DOT_FILES=${1:-2000} cargo test --workspace --locked --test graphviz -- --nocapture
