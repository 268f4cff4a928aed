#!/usr/bin/env bash
# Runs every test: Rust with and without the CBC solver, then Python. It installs what is missing
# where apt-get can.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

require_cbc
cargo test --workspace --exclude dagrta-python --locked
cargo test --workspace --exclude dagrta-python --locked --all-features
scripts/test-python.sh
