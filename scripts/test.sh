#!/usr/bin/env bash
# Runs every test: Rust with the CBC solver, Coq, rt-app, then Python and the command without CBC.
# It installs what is missing where apt-get can. It skips what it still cannot run, and says so;
# under CI=true that is an error.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

skipped=
rust=(--locked)
if provide "the tests of the CBC solver" has_cbc coinor-libcbc-dev pkg-config; then rust+=(--all-features); fi

missing=()
command -v coqc >/dev/null || missing+=(coq)
command -v make >/dev/null || missing+=(make)
command -v rt-app >/dev/null || missing+=(rt-app)
kpsewhich pgfplots.sty >/dev/null 2>&1 || missing+=(texlive-latex-base texlive-pictures)
# The downloads overlap with the build, once sudo needs no password.
if ((${#missing[@]} > 0 && EUID != 0)) && command -v apt-get >/dev/null; then sudo true || true; fi
(
    if ((${#missing[@]} > 0)); then (install_packages "Its tests will be skipped." "${missing[@]}") || true; fi
    source scripts/python-env.sh
) &
installing=$!

status=0
cargo test "${rust[@]}" || status=$?
wait "$installing"
((status == 0)) || exit "$status"

# It runs alone, as its threads have real-time priorities.
if provide "the tests of the rt-app workload" "command -v rt-app" rt-app; then
    cargo test "${rust[@]}" --test installed rt_app:: -- --show-output
fi

# Coq mostly keeps to one core, so the Python package is built and tested beside it.
python=()
provide "the Python tests that make a PDF" "kpsewhich pgfplots.sty" texlive-latex-base texlive-pictures || python=(-m "not tex")
has_coq() { command -v coqc && command -v make; }
if provide "the tests of certificates" has_coq coq make; then
    cargo test "${rust[@]}" --test installed coq:: -- --show-output &
else
    true &
fi
proving=$!
scripts/test-python.sh "${python[@]}" || status=$?
wait "$proving"
((status == 0)) || exit "$status"
# shellcheck disable=SC2031 # The subshell only reads packages.sh again.
printf %s "$skipped"
