#!/usr/bin/env bash
# Tests scripts/slurm.sh on a private one-node Slurm that listens on loopback only.
# Needs root. Installs Slurm where it is missing, and stops what it starts.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh
repository=$PWD

if ((EUID != 0)); then
    echo "error: slurmd runs as root, so this script must too" >&2
    exit 2
fi
if ! type -P slurmctld slurmd sbatch munged >/dev/null; then
    install_packages "Install Slurm and MUNGE." slurmctld slurmd slurm-client munge
fi
cargo install --quiet --force --locked --no-track --path crates/runner --root target/slurm
export DAGRTA=$repository/target/slurm/bin/dagrta

cluster=$(mktemp -d) daemons=()
stop() {
    if ((${#daemons[@]} > 0)); then kill "${daemons[@]}" || true; fi
    wait
    rm -rf "$cluster"
}
trap stop EXIT
chmod 755 "$cluster"
cd "$cluster"
mkdir state spool

host=$(hostname -s)
export SLURM_CONF=$cluster/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=dagrta
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$cluster/munge.socket
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MaxArraySize=5
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=test Nodes=$host Default=YES State=UP
CONF

# Usage: await WHAT COMMAND...
await() {
    for _ in {1..60}; do
        if "${@:2}"; then return; fi
        sleep 0.5
    done
    echo "error: $1 did not start" >&2
    tail ./*.log >&2
    exit 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --socket="$cluster/munge.socket" --key-file="$cluster/munge.key" \
    --pid-file="$cluster/munge.pid" --seed-file="$cluster/munge.seed" 2>munge.log &
daemons+=($!)
await munged test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D >slurmd.log 2>&1 &
daemons+=($!)
await Slurm node_is_idle

# shellcheck disable=SC2016 # The name must reach dagrta as it stands.
config='my $(study) 100%a.toml'
cp "$repository/experiments/fig_a.toml" "$config"
"$DAGRTA" --config "$config" --seed 7 --out whole --quiet
refusal=$("$repository/scripts/slurm.sh" "$config" 5 2>&1) && exit 1
[[ $refusal == *"at most 4"* ]]
timeout 300 "$repository/scripts/slurm.sh" "$config" 4 --wait --time=5 -- --seed 7 --out merged
diff --recursive --exclude=shards whole merged
echo "ok: four shards on Slurm give the same bytes as one run"
