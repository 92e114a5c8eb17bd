#!/usr/bin/env bash
# Usage: jobscripts/submit [SBATCH-OPTION]... jobscripts/solve.sbatch PROBLEM.toml [OPTION]...
# A solve on all tasks of the job, each with --cpus-per-task threads. Five minutes before the time
# limit it writes a checkpoint and puts itself back in the queue, and then resumes. The options
# are those of `tutti solve`, and so is the exit code.
#
#SBATCH --job-name=tutti
#SBATCH --output=tutti-%j.log
#SBATCH --open-mode=append
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
set -uo pipefail

export TUTTI_JOBSCRIPTS=${TUTTI_JOBSCRIPTS:-$PWD/jobscripts}
# shellcheck source=jobscripts/site.sh
. "$TUTTI_JOBSCRIPTS/site.sh" || { echo "Start this job with jobscripts/submit." >&2 && exit 2; }

say() { echo "solve.sbatch: $*"; }

# Both launchers pass SIGUSR1 on to the ranks. SIGTERM would make them kill the ranks.
# shellcheck disable=SC2317  # The traps call it.
ask_for_checkpoint() {
  signal=$1 woken=true
  say "got SIG$signal; asking for a checkpoint"
  kill -USR1 "$solver" 2>/dev/null
}

# A trap runs only while the shell is in `wait`, and ends that wait early.
wait_for_solver() {
  woken=true
  while $woken; do
    woken=false
    wait "$solver"
    code=$?
  done
}

# SIGTERM means that the job was cancelled, or that SLURM is requeueing it already. A launcher that
# is still starting dies of the signal that it should pass on.
is_unfinished() {
  [[ $signal != TERM ]] && ((code == 4 || code == 128 + $(kill -l USR1)))
}

requeue() {
  # The plain number of an array's last task stands for the whole array.
  local job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
  if ((restarts >= most_requeues)); then
    say "not requeueing after $restarts restarts; submit the same command to continue"
    return
  fi
  say "requeueing job $job"
  scontrol requeue "$job" || say "that was refused; submit the same command to continue"
}

hosts=${SLURM_JOB_NUM_NODES:?is not set; start this with jobscripts/submit}
# SLURM 23.02.0 to 23.02.4 do not derive SLURM_NTASKS from --ntasks-per-node.
ranks=${SLURM_NTASKS:-$((hosts * ${SLURM_NTASKS_PER_NODE:-1}))}
threads=${SLURM_CPUS_PER_TASK:-1}
restarts=${SLURM_RESTART_COUNT:-0}
signal=none
say "run $((restarts + 1)), with $ranks rank(s) of $threads thread(s) on $hosts host(s)"

"$TUTTI_JOBSCRIPTS/launch" "$hosts" "$ranks" "$threads" solve --resume "$@" &
solver=$!
trap 'ask_for_checkpoint USR1' USR1
trap 'ask_for_checkpoint TERM' TERM
wait_for_solver
trap '' USR1 TERM

say "tutti ended with code $code"
if is_unfinished; then requeue; fi
exit "$code"
