#!/usr/bin/env bash
# Runs a command beside a Slurm cluster of one node, and stops the cluster after it.
#   tools/slurm.sh [COMMAND ...]    The default is: Rscript tools/slurm.R
# It needs root on Linux, and Debian's slurm-wlm, munge, iproute2 and r-cran-future.batchtools. The
# cluster has a network and processes of its own, so nothing can reach it and nothing outlives it.
set -euo pipefail
if [ $$ != 1 ]; then
  exec unshare --net --uts --pid --mount-proc --kill-child bash "$0" "$@"
fi
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- Rscript tools/slurm.R
hostname localhost
ip link set lo up
# Slurm resolves no name, not even localhost, unless some other address is set.
ip address add 127.0.0.2/8 dev lo

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
# batchtools looks for the jobs of $USER, and takes those that it does not find for lost.
export USER=root
export SLURM_CONF=$work/slurm.conf
cat > "$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
END

mungekey --create --keyfile "$work/munge.key"
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" > "$work/munge.log" 2>&1 &
sleep 1
slurmctld -D > "$work/slurmctld.log" 2>&1 &
slurmd -D > "$work/slurmd.log" 2>&1 &
until [ "$(timeout 5 sinfo --noheader --format %T 2> /dev/null)" = idle ]; do
  if [ $SECONDS -gt 30 ]; then
    echo "Slurm did not start." >&2
    tail "$work"/*.log >&2
    exit 1
  fi
  sleep 1
done
"$@"
