#!/usr/bin/env bash
# Builds and installs the wheel, tests it, and runs the manual's study down to a PDF.
# Options go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/python-env.sh

# pyo3 makes cargo build most crates again, and these tests need no fast code.
install_dagrta_package dev --config=profile.dev.opt-level=1 --config=profile.dev.package.dagrta-picture.opt-level=0
pytest --quiet -p no:cacheprovider crates/python/tests "$@"
