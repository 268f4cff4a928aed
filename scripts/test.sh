#!/usr/bin/env bash
# Runs every test: Rust with and without the CBC solver, then Python. It installs what is missing
# where apt-get can.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

require_cbc
rust=(--workspace --exclude dagrta-python --locked)
cargo test "${rust[@]}" --all-features --lib
cargo test "${rust[@]}" --all-features --test dagrta either_solver
cargo test "${rust[@]}"
scripts/test-python.sh
