#!/bin/bash
# Checks bench.sbatch on a one-node Slurm of its own: a task is killed and
# requeued, one shard is left out and submitted later, and the merge must hold
# each run once. A further task is suspended. It needs root and Debian's slurmctld,
# slurmd, slurm-client, munge and iproute2. The daemons have a network namespace with
# only a loopback device, and are stopped in the end.
#
#   benchmarks/check-slurm.sh bin/takt
set -euo pipefail

if [ -z "${IN_NAMESPACE:-}" ]; then
	IN_NAMESPACE=1 exec unshare --net "$0" "$@"
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo # Slurm resolves no name on a host that has only 127.0.0.1

TAKT=$(realpath "${1:?name the takt program}")
script=$(realpath "$(dirname "$0")/bench.sbatch")
work=$(mktemp -d)
export TAKT SLURM_CONF=$work/slurm.conf
cd "$work"
chmod 755 .
mkdir state spool
daemons=()

finish() {
	status=$?
	timeout 10 scancel --name=takt-bench || true
	kill "${daemons[@]}" || true
	wait
	if [ $status = 0 ]; then rm -r "$work"; else echo "FAILED; the logs are in $work" >&2; fi
}
trap finish EXIT

# await runs a command until it succeeds, for up to four minutes.
await() {
	for _ in $(seq 480); do
		if "$@"; then return; fi
		sleep 0.5
	done
	return 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
task_is_pending() { [ "$(squeue --noheader --jobs="$1" --format=%T)" = PENDING ]; }

cat >slurm.conf <<CONF
ClusterName=takt
SlurmctldHost=$(hostname --short)(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket,cred_expire=5
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=node NodeHostname=$(hostname --short) NodeAddr=127.0.0.1 CPUs=2 RealMemory=10240
PartitionName=all Nodes=node Default=YES
CONF
mungekey --create --keyfile="$work/munge.key"
munged --foreground --socket="$work/munge.socket" --key-file="$work/munge.key" \
	--pid-file="$work/munged.pid" --seed-file="$work/munged.seed" 2>munged.log &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N node >slurmd.log 2>&1 &
daemons+=($!)
await node_is_idle
sinfo --version
ss --listening --tcp --numeric

# The peer waits while the file "hold" exists, so the task is sure to be killed between two results.
cat >held <<'PEER'
#!/bin/sh
while [ "$SLURM_ARRAY_TASK_ID" = 2 ] && [ -e hold ]; do touch holding; sleep 0.2; done
echo '{"status": "unknown"}'
PEER
chmod +x held
touch hold
campaign=("$script" 3 results --family hariri-potts:jobs=10:machines=2:replicates=1 --methods auto --peer held=./held)

job=$(sbatch --parsable --array=1-2 "${campaign[@]}")
await test -e holding
cp results/shard-2.jsonl before.jsonl
scontrol requeue "${job}_2"
await task_is_pending "${job}_2"
rm hold
scontrol update JobId="${job}_2" StartTime=now
await queue_is_empty
cat "takt-bench-$job-2.log"
grep -q '6 of 6 runs, 1 from before' "takt-bench-$job-2.log"
head -n 1 results/shard-2.jsonl | cmp - before.jsonl

("$TAKT" bench merge results/shard-*.jsonl -o all.jsonl 2>&1 || true) | grep 'missing: 3$'
SHARDS=3 "${campaign[@]}"
await queue_is_empty
"$TAKT" bench merge results/shard-*.jsonl -o all.jsonl
[ "$(cat results/shard-*.jsonl | wc -l)" = 20 ]
[ "$(wc -l <all.jsonl)" = 20 ]
[ "$(grep -c -E '"status":"(optimal|unknown)"' all.jsonl)" = 20 ]

# A task gets the CPUs of its threads, and a run outlasts a suspension longer than its limit.
rm holding
touch hold
SHARDS=2 "$script" 2 paused --family hariri-potts:jobs=10:R=1:replicates=2 --peer held=./held --threads 2 --time-limit 5s --grace 5s
await test -e holding
job=$(squeue --noheader --format=%A)
[ "$(squeue --noheader --format=%C)" = 2 ]
scontrol suspend "$job"
sleep 15
rm hold
scontrol resume "$job"
await queue_is_empty
grep -q '"status":"unknown"' paused/shard-2.jsonl
echo "OK: 20 runs in 3 shards, each run once, and one that was suspended"
