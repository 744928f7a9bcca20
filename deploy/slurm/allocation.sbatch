#!/bin/bash
# Runs a study in one allocation: the coordinator in this script, and a worker in each task.
#
#   sbatch [OPTION...] allocation.sbatch STUDY OUT [COORDINATOR_FLAG...]
#
# OUT must be on a disk that every node sees. Requeued or submitted again, it resumes.
# AEROCELL names the program, if it is not on the PATH.
#
# A default for the tasks, their CPUs or the memory would clash with the user's options, so there is
# none. Ask for them as for any job, such as: --ntasks=4 --cpus-per-task=4 --mem-per-cpu=1G
#
#SBATCH --job-name=aerocell
#SBATCH --time=01:00:00
#SBATCH --output=aerocell-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --no-kill
set -u

if [[ $# -lt 2 ]]; then
    echo "usage: sbatch [OPTION...] allocation.sbatch STUDY OUT [COORDINATOR_FLAG...]" >&2
    exit 2
fi
aerocell=${AEROCELL:-aerocell} study=$1 out=$2
shift 2
if ! command -v -- "$aerocell" >/dev/null; then
    echo "this job cannot find $aerocell: submit it with --export=AEROCELL=/path/to/aerocell" >&2
    exit 2
fi

# A job that is submitted from inside another inherits its variables, and srun would obey them.
for name in "${!SLURM_@}" "${!SRUN_@}"; do
    case $name in
    SLURM_CONF* | SLURM_JOB_* | SLURM_CLUSTER_NAME | SLURM_NODE_ALIASES | SLURM_OVERCOMMIT) ;;
    *) unset "$name" ;;
    esac
done

# Asks Slurm what this job has. Adds to srun's `options`, and sets the workers' `megabytes` on each node.
read_allocation() {
    local line node reserve
    local tasks='^ +NumNodes=.* NumTasks=([1-9][0-9]*) ' cpus='^ +NumNodes=.* CPUs/Task=([0-9]+) '
    local memory='^ +Nodes=([^ ]+) CPU_IDs=[^ ]* Mem=([0-9]+)'
    while IFS= read -r line; do
        [[ $line =~ $tasks ]] && options+=(--ntasks="${BASH_REMATCH[1]}")
        # Without this option, the tasks get all the job's CPUs.
        [[ $line =~ $cpus ]] && ((BASH_REMATCH[1] > 1)) && options+=(--cpus-per-task="${BASH_REMATCH[1]}")
        [[ $line =~ $memory ]] || continue
        for node in $(scontrol show hostnames "${BASH_REMATCH[1]}"); do
            megabytes[$node]=${BASH_REMATCH[2]}
        done
    done < <(scontrol --details show job "$SLURM_JOB_ID")
    # The coordinator needs some of this node's memory.
    node=$SLURMD_NODENAME
    reserve=$((${megabytes[$node]:-0} / 4))
    megabytes[$node]=$((${megabytes[$node]:-0} - (reserve < 256 ? reserve : 256)))
}

# Runs in each task: a worker with its share of the node's CPUs and memory.
work() {
    local commas=${SLURM_GTIDS//[^,]/} status crashes
    local tasks=$((${#commas} + 1))
    local threads=${SLURM_CPUS_PER_TASK:-$(((SLURM_CPUS_ON_NODE + tasks - 1 - SLURM_LOCALID) / tasks))}
    local share=$((${megabytes[$SLURMD_NODENAME]:-0} / tasks))
    set -- "$@" --threads=$((threads > 0 ? threads : 1))
    # It is 0 where Slurm does not track memory, and 1 where it was not told what a node has.
    ((share < 10)) || set -- "$@" --memory="${share}M"
    # Slurm restarts no task, so a worker that crashes or runs out of memory is started again here.
    for ((crashes = 0; crashes < 20; crashes++)); do
        "$@"
        status=$?
        ((status > 130 && status != 143)) || break
        sleep 1
    done
    return "$status"
}

# An earlier run's access file stays for a while, and workers would leave if it says "finished".
needs_workers() {
    "$aerocell" status -- "$out" 2>/dev/null | grep -q '^running:' &&
        ! grep -qs '"finished"' -- "$out/access.json"
}

# Prints the flags that let the workers run the study's Python solvers, if it has any.
python_flags() {
    local settings=() flag previous=
    for flag; do
        [[ $flag != --set=* ]] || settings+=("$flag")
        [[ $previous != --set ]] || settings+=(--set="$flag")
        previous=$flag
    done
    "$aerocell" run --dry-run ${settings[@]+"${settings[@]}"} -- "$study" 2>/dev/null |
        sed -n 's/^workers on other machines need: //p'
}

run_workers() {
    local -A megabytes=()
    local allow
    read -ra allow < <(python_flags "$@")
    # These keep the other workers going when a task or a node fails, whatever the site's defaults.
    local options=(--kill-on-bad-exit=0 --wait=0 --no-kill)
    read_allocation
    until needs_workers; do
        kill -0 "$coordinator" 2>/dev/null || return
        sleep 1
    done
    # A site's default binding could hold all of a worker's threads to one core.
    srun "${options[@]}" --cpu-bind=none --export=ALL \
        bash -c "$(declare -p megabytes; declare -f work); work \"\$@\"" worker \
        "$aerocell" worker --join="$out/access.json" ${allow[@]+"${allow[@]}"} && return
    if needs_workers; then
        echo "every worker has ended, so the coordinator is stopped" >&2
        kill "$coordinator"
    fi
}

listen=(--listen=0.0.0.0)
for flag; do [[ $flag != --listen* ]] || listen=(); done
"$aerocell" coordinator --out="$out" ${listen[@]+"${listen[@]}"} "$@" -- "$study" &
coordinator=$!
run_workers "$@" &

# Slurm kills all that is left once this script ends, so let the coordinator store its results first.
trap 'kill "$coordinator" 2>/dev/null; wait "$coordinator"; exit' TERM
wait "$coordinator"
