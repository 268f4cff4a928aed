#!/usr/bin/env bash
# Builds and installs the wheel, tests it, and runs the manual's study down to a PDF.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/python-env.sh

kpsewhich pgfplots.sty >/dev/null 2>&1 ||
    install_packages "It needs pdflatex and pgfplots." texlive-latex-base texlive-pictures
install_dagrta_package dev
# With the features of the Rust tests, so that their build of the command serves here too.
cargo build --quiet --locked --workspace --exclude dagrta-python --bins --tests
PATH=${CARGO_TARGET_DIR:-$PWD/target}/debug:$PATH pytest --quiet -p no:cacheprovider crates/python/tests
