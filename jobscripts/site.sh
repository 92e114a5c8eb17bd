# shellcheck shell=bash disable=SC2034  # The other scripts read these.
# Everything that differs from one site to the next. Every script in this folder sources this file.

# module load gcc openmpi hdf5 trilinos

# The program of the source tree or the installation that holds this folder, or else the path's.
tutti=tutti
for folder in "$TUTTI_JOBSCRIPTS"/{../../../bin,../build/bin}; do
  if [[ -x $folder/tutti ]]; then tutti=$folder/tutti; fi
done
tutti=${TUTTI_PROGRAM:-$tutti}
# For the studies: Python 3.9 or later, with matplotlib.
python=${TUTTI_PYTHON:-/usr/bin/python3}

# For example (--account=flow --partition=compute --hint=nomultithread).
sbatch_options=()
# How often one solve may put itself back in the queue.
most_requeues=50

# What starts the ranks in a SLURM job: srun or mpirun. Outside a job it is always mpirun.
launcher=${TUTTI_LAUNCHER:-srun}
# `srun --mpi=list` shows the choices. Open MPI needs pmix.
srun_options=(--mpi=pmix)
mpirun_options=()

# place_ranks RANKS-PER-HOST THREADS sets `placement`, the options with which mpirun gives each
# thread a core, and each host OMP_NUM_THREADS.
place_ranks() {
  if [[ $(mpirun --version 2>&1) != *"Open MPI"* ]]; then
    placement=(-ppn "$1") # MPICH and Intel MPI.
  elif (($1 * $2 <= cores_per_host)); then
    placement=(-x OMP_NUM_THREADS --map-by "ppr:$1:node:PE=$2" --bind-to core)
  else
    placement=(-x OMP_NUM_THREADS --oversubscribe --bind-to none)
  fi
}

# The cores that the studies may use on each host. SLURM may count hardware threads: if so, put the
# number of cores here.
if [[ -n ${SLURM_JOB_ID:-} ]]; then
  cores_per_host=${SLURM_CPUS_ON_NODE:?is not set; start this with sbatch}
else
  cores_per_host=$(lscpu --parse=core,socket | grep -v '^#' | sort -u | wc -l)
  usable=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  cores_per_host=$((usable < cores_per_host ? usable : cores_per_host))
fi
