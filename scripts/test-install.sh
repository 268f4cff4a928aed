#!/usr/bin/env bash
# Installs the committed package from a wheel, the source distribution and a git URL, each outside
# the checkout, and reproduces figure (a) with it. That is three release builds, so scripts/test.sh
# does not call it.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/python-env.sh
repository=$PWD

away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
export CARGO_TARGET_DIR=$away/target
git clone --quiet . "$away/clone"
(cd "$away/clone" && maturin build --quiet --release --locked --out "$away" && maturin sdist --out "$away")
rm -rf "$away/clone"
cd "$away"

for source in "$away"/*.whl "$away"/*.tar.gz "git+file://$repository"; do
    rm -rf user results
    python3 -m venv user
    user/bin/pip install --quiet --disable-pip-version-check --no-cache-dir "$source"
    user/bin/dagrta --version
    user/bin/dagrta --config fig_a.toml --quiet
    cmp results/fig_a.csv "$repository/results/fig_a.csv"
    user/bin/python -c 'import dagrta; dagrta.plot(dagrta.run("fig_a", task_sets=5), "results/a.png")'
    echo "ok: $source"
done
