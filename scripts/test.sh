#!/usr/bin/env bash
# Runs every test, with and without the CBC solver. Installs CBC where apt-get can.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

require_cbc
cargo test --workspace --locked
cargo test --workspace --locked --all-features
