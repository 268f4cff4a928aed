#!/usr/bin/env bash
# Builds and installs the wheel, tests it, and runs the manual's study down to a PDF.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/python-env.sh

kpsewhich pgfplots.sty >/dev/null 2>&1 ||
    install_packages "It needs pdflatex and pgfplots." texlive-latex-base texlive-pictures
# pyo3 makes cargo build most crates again, and these tests read and simulate little.
install_dagrta_package dev --config=profile.dev.package.dagrta-{formats,simulator}.opt-level=0
pytest --quiet -p no:cacheprovider crates/python/tests
