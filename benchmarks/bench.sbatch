#!/bin/sh
# Runs a takt campaign as a Slurm job array, a shard to a task:
#
#   benchmarks/bench.sbatch 8 results instances --methods auto,jouglet --threads 4
#   takt bench merge results/shard-*.jsonl -o results.jsonl
#
# After the number of shards and a folder that all nodes share come the arguments
# of takt bench. Started like this, the script submits itself, and asks for the
# CPUs and memory that --threads, --parallel and --memory-limit need. SHARDS=3,7
# submits only those shards, and sbatch's own variables, such as SBATCH_PARTITION,
# apply. Given to sbatch with --array, it gets what that asks for, and refuses too
# little. A task that is requeued, or submitted again after its time ran out,
# resumes. TAKT names the program.
#
#SBATCH --job-name=takt-bench
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=5G
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=takt-bench-%A-%a.log
set -eu

fail() {
	echo "bench.sbatch: $*" >&2
	exit 2
}

# mebibytes rounds up a size as takt reads it, such as 500MB or 1.5g.
mebibytes() {
	echo "$1" | awk '{
		text = toupper($0)
		if (!match(text, /[KMGT]I?B?$/) || text + 0 <= 0) exit 1
		size = text * 1024 ^ (index("KMGT", substr(text, RSTART, 1)) - 2)
		printf "%d\n", size + (size > int(size))
	}'
}

[ $# -ge 3 ] || fail "usage: bench.sbatch SHARDS FOLDER ARGUMENTS..."
shards=$1 folder=$2
shift 2

threads=1 parallel= limit=2GB flag=
for word in "$@"; do
	case $word in
	--*=*) flag=${word%%=*} word=${word#*=} ;;
	-j?*) flag=-j word=${word#-j} word=${word#=} ;;
	esac
	case $flag in
	--threads) threads=$word ;;
	--parallel | -j) parallel=$word ;;
	--memory-limit) limit=$word ;;
	esac
	flag=$word
done
for count in "$shards" "$threads" "${parallel:-1}"; do
	case $count in '' | 0* | *[!0-9]*) fail "\"$count\" is no whole number from 1" ;; esac
done
limit=$(mebibytes "$limit") || fail "write --memory-limit as a size such as 500MB or 2GB"

# takt ends a run at twice its limit plus 256 MiB. Slurm must not end the whole task
# first, so each run has room for that, and for a share of the campaign's own process.
per_run=$((2 * limit + 256 + 512))
cpus=$((threads * ${parallel:-1}))
per_cpu=$(((per_run + threads - 1) / threads))

if [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
	[ -z "${SLURM_JOB_ID:-}" ] || [ "${SLURM_JOB_NAME:-}" != takt-bench ] || fail "give sbatch --array=1-$shards, or start this script without sbatch"
	exec sbatch --array="${SHARDS:-1-$shards}" --cpus-per-task="$cpus" --mem-per-cpu="${per_cpu}M" "$0" "$shards" "$folder" "$@"
fi

given_cpus=${SLURM_CPUS_PER_TASK:-1}
# Slurm sets at most one of the two sizes, in MiB. Zero means all of the node's memory.
given_memory=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * given_cpus))}
if [ "$given_cpus" -lt "$cpus" ] || { [ "$given_memory" -gt 0 ] && [ "$given_memory" -lt $((per_run * ${parallel:-1})) ]; }; then
	fail "these arguments need --cpus-per-task=$cpus --mem-per-cpu=${per_cpu}M; started without sbatch, this script asks for that"
fi
if [ -z "$parallel" ]; then
	parallel=$((given_cpus / threads))
	if [ "$given_memory" -gt 0 ] && [ $((given_memory / per_run)) -lt "$parallel" ]; then parallel=$((given_memory / per_run)); fi
fi

mkdir -p "$folder"
export GOMAXPROCS="$given_cpus" # also where Slurm does not confine the task
exec "${TAKT:-takt}" bench "$@" --parallel "$parallel" --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "$folder/shard-$SLURM_ARRAY_TASK_ID.jsonl"
