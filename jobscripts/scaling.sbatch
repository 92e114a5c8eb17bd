#!/usr/bin/env bash
# Usage: jobscripts/submit [SBATCH-OPTION]... jobscripts/scaling.sbatch strong|weak PROBLEM.toml ...
#        jobscripts/scaling.sbatch strong|weak PROBLEM.toml ...
# A scaling study on the hosts of a job, or on this one under mpirun. --help lists the options.
#
#SBATCH --job-name=tutti-scaling
#SBATCH --output=tutti-scaling-%j.log
#SBATCH --time=01:00:00
#SBATCH --exclusive
set -euo pipefail

# Under sbatch this file is a copy, with nothing beside it.
folder=$(dirname "$(readlink -f "$0")")
[[ -d $folder/tutti_scaling ]] || folder=${TUTTI_JOBSCRIPTS:-$PWD/jobscripts}
export TUTTI_JOBSCRIPTS=$folder
# shellcheck source=jobscripts/site.sh
. "$TUTTI_JOBSCRIPTS/site.sh" || { echo "Start this job with jobscripts/submit." >&2 && exit 2; }

# Each run has a layout of its own, which srun must not mix with the job's.
unset SLURM_NTASKS_PER_NODE
# A run on few cores needs the memory of them all.
if [[ -n ${SLURM_MEM_PER_CPU:-} ]]; then
  export SLURM_MEM_PER_NODE=$((SLURM_MEM_PER_CPU * SLURM_CPUS_ON_NODE))
  unset SLURM_MEM_PER_CPU
fi
export PYTHONPATH=$TUTTI_JOBSCRIPTS${PYTHONPATH:+:$PYTHONPATH}
exec "$python" -B -u -m tutti_scaling \
  --hosts "${SLURM_JOB_NUM_NODES:-1}" --cores-per-host "$cores_per_host" "$@"
