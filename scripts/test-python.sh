#!/usr/bin/env bash
# Builds and installs the wheel, tests it, and runs the manual's study down to a PDF.
# Options go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/python-env.sh

install_dagrta_package dev
pytest --quiet -p no:cacheprovider crates/python/tests "$@"
