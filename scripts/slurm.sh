#!/usr/bin/env bash
# Runs an experiment on Slurm, as an array of shards and a job that merges them.
set -euo pipefail

usage() {
    cat <<'TEXT'
Usage: scripts/slurm.sh CONFIG N [SBATCH_OPTION...] [-- DAGRTA_OPTION...]

Submits N shards of CONFIG, and a job that merges them once all have succeeded.
Options for sbatch apply to both jobs; those after -- go to each shard.

Environment:
  DAGRTA  the binary, where all nodes can reach it (default: that of this
          tarball, else a release build of this checkout, else the one on PATH)
  OUT     the folder for the results (default: results); so is --out after --
TEXT
}

find_dagrta() {
    local root
    root=$(cd "$(dirname "$0")/.." && pwd)
    if [[ -n ${DAGRTA:-} ]]; then
        command -v "$DAGRTA"
    elif [[ -x $root/dagrta ]]; then
        echo "$root/dagrta"
    elif [[ -f $root/Cargo.toml ]] && command -v cargo >/dev/null; then
        cargo install --quiet --force --locked --no-track --path "$root/crates/runner" \
            --root "$root/target/slurm" >&2 && echo "$root/target/slurm/bin/dagrta"
    else
        command -v dagrta
    fi
}

fail() {
    echo "error: $1" >&2
    exit 2
}

if [[ ${1:-} == -h || ${1:-} == --help ]]; then
    usage
    exit 0
fi
if (($# < 2)); then
    usage >&2
    exit 2
fi
config=$1 count=$2 out=${OUT:-results} options=() wait=()
shift 2
[[ $count =~ ^[1-9][0-9]{0,4}$ ]] || fail "N must be a whole number from 1 to 99999, not '$count'"
while (($# > 0)) && [[ $1 != -- ]]; do
    # Waiting for the array would hold the merge job back.
    if [[ $1 == --wait || $1 == -W ]]; then wait=(--wait); else options+=("$1"); fi
    shift
done
if (($# > 0)); then shift; fi

# The script gives each shard its own --out, so the user's becomes the folder for the results.
passed=()
while (($# > 0)); do
    case $1 in
    --out)
        (($# > 1)) || fail "--out needs a folder"
        out=$2
        shift
        ;;
    --out=*) out=${1#--out=} ;;
    --shard | --shard=* | --config | --config=* | --check) fail "$1 cannot go to the shards" ;;
    *) passed+=("$1") ;;
    esac
    shift
done
[[ -n $out ]] || fail "--out needs a folder"
# Before bash 4.4, an empty array counts as unset.
set -- ${passed[@]+"${passed[@]}"}

command -v sbatch >/dev/null || fail "sbatch was not found; run this where Slurm is installed"
# An array's highest index is one less than MaxArraySize.
size=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *\([0-9]*\).*/\1/p') || true
if [[ -n $size ]] && ((size < 2)); then
    fail "this Slurm allows no job arrays (MaxArraySize = $size); submit dagrta --config as one job"
elif [[ -n $size ]] && ((count >= size)); then
    fail "$count shards are too many for this Slurm's MaxArraySize of $size; give an N of at most \
$((size - 1)), and more cores to each shard with --cpus-per-task"
fi
dagrta=$(find_dagrta) || fail "the dagrta binary was not found; set DAGRTA to it"
# A bad config should fail here, and not in N jobs after a wait in the queue.
"$dagrta" --config="$config" --check "$@"

name=$(basename -- "$config" .toml)
shards="$out/shards/$name-$count"
mkdir -p -- "$shards"
logs=${shards//%/%%}

# The job scripts are constant: names reach them as arguments, and are never read as shell code.
array=$(sbatch --parsable --job-name="dagrta-$name" --array="1-$count" --output="$logs/%a.log" \
    ${options[@]+"${options[@]}"} /dev/stdin "$dagrta" "$count" --config="$config" --out="$shards" "$@" <<'JOB'
#!/bin/sh
dagrta=$1 count=$2
shift 2
exec "$dagrta" --shard "$SLURM_ARRAY_TASK_ID/$count" "$@"
JOB
)
array=${array%%;*}
echo "shards: job $array, with logs in $shards"

merge=$(sbatch --parsable --job-name="dagrta-$name-merge" --output="$logs/merge.log" \
    ${options[@]+"${options[@]}"} ${wait[@]+"${wait[@]}"} --dependency="afterok:$array" --kill-on-invalid-dep=yes \
    /dev/stdin "$dagrta" merge --out="$out" -- "$shards" <<'JOB'
#!/bin/sh
exec "$@"
JOB
) || fail "the merge job failed or was refused; see $shards, and once job $array is done, merge it"
echo "merge: job ${merge%%;*}, with results in $out"
