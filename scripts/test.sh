#!/usr/bin/env bash
# Runs every test: Rust with the CBC solver, Coq, rt-app, then Python and the command without CBC.
# It installs what is missing where apt-get can.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

require_cbc
missing=()
command -v coqc >/dev/null || missing+=(coq)
command -v make >/dev/null || missing+=(make)
command -v rt-app >/dev/null || missing+=(rt-app)
kpsewhich pgfplots.sty >/dev/null 2>&1 || missing+=(texlive-latex-base texlive-pictures)
# The downloads overlap with the build, once sudo needs no password.
if ((${#missing[@]} > 0 && EUID != 0)); then sudo true; fi
(
    if ((${#missing[@]} > 0)); then install_packages "Install them by hand." "${missing[@]}"; fi
    source scripts/python-env.sh
) &
installing=$!

rust=(--workspace --exclude dagrta-python --all-features --locked)
status=0
cargo test "${rust[@]}" || status=$?
wait "$installing"
((status == 0)) || exit "$status"
cargo test "${rust[@]}" --test installed -- --show-output
scripts/test-python.sh
