#!/usr/bin/env bash
# Builds dist/dagrta-VERSION-TARGET.tar.gz: the binary with its manual, presets and examples.
# Options go to cargo, such as `--features cbc`.
set -euo pipefail
cd "$(dirname "$0")/.."

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cargo install --quiet --locked --no-track --path crates/runner --root "$stage" "$@"

name="$("$stage/bin/dagrta" --version | tr ' ' -)-$(rustc -vV | sed -n 's/^host: //p')"
mkdir -p "$stage/$name/scripts" "$stage/$name/results" dist
cp -R "$stage/bin/dagrta" README.md LICENSE docs examples experiments "$stage/$name"
cp scripts/slurm.sh "$stage/$name/scripts"
for config in experiments/*.toml; do
    cp "results/$(basename "$config" .toml)".{csv,png,svg,run.toml} "$stage/$name/results"
done
tar -czf "dist/$name.partial" -C "$stage" "$name"
mv "dist/$name.partial" "dist/$name.tar.gz"
echo "dist/$name.tar.gz"
