#!/usr/bin/env bash
# Runs every test: Rust with and without the CBC solver, Coq, rt-app, then Python. It installs
# what is missing where apt-get can.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

require_cbc
command -v coqc >/dev/null || install_packages "See rocq-prover.org." coq
command -v make >/dev/null || install_packages "Any GNU make will do." make
command -v rt-app >/dev/null || install_packages "See github.com/scheduler-tools/rt-app." rt-app
rust=(--workspace --exclude dagrta-python --locked)
cargo test "${rust[@]}" --all-features --lib
cargo test "${rust[@]}" --all-features --test dagrta either_solver
cargo test "${rust[@]}"
cargo test "${rust[@]}" --test installed -- --show-output
scripts/test-python.sh
