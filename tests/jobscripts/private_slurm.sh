# shellcheck shell=bash
# A SLURM cluster of this one host, for a script that runs as root in a network namespace of its
# own. Its files are in one folder, and it meets no SLURM or munge that the host may run already.

daemons=()

# await SECONDS WHAT COMMAND...
await() {
  local deadline=$((SECONDS + $1))
  until "${@:3}"; do
    if ((SECONDS > deadline)); then
      echo "Waited $1 s in vain for $2." >&2
      return 1
    fi
    sleep 0.1
  done
}

# A requeued job waits for cred_expire seconds, which are 120 by default.
slurm_configuration() {
  local folder=$1 host
  host=$(hostname -s)
  cat <<END
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket,cred_expire=10
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
DefMemPerCPU=2000
SchedulerParameters=sched_interval=2,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 Sockets=1 CoresPerSocket=2 ThreadsPerCore=1 RealMemory=4000
PartitionName=test Nodes=$host Default=YES State=UP
END
}

# start_daemon FOLDER COMMAND...
start_daemon() {
  "${@:2}" >"$1/$2.log" 2>&1 &
  daemons=($! "${daemons[@]}")
}

host_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

# start_slurm FOLDER, which is new and has no space in its path.
start_slurm() {
  local folder=$1
  unset "${!SLURM_@}" "${!SBATCH_@}" "${!SRUN_@}"
  export SLURM_CONF=$folder/slurm.conf
  mkdir -m 755 "$folder" "$folder/state" "$folder/spool"
  slurm_configuration "$folder" >"$SLURM_CONF"

  ip link set lo up
  # Names resolve only on a host that has an address other than 127.0.0.1.
  ip address add 127.0.0.2/8 dev lo
  mungekey --create --keyfile="$folder/munge.key"
  start_daemon "$folder" munged --foreground --key-file="$folder/munge.key" \
    --socket="$folder/munge.socket" --pid-file="$folder/munged.pid" --seed-file="$folder/munge.seed"
  await 30 munged test -S "$folder/munge.socket"
  start_daemon "$folder" slurmctld -D -c
  start_daemon "$folder" slurmd -D
  await 60 "SLURM to start" host_is_idle
}

stop_slurm() {
  ((${#daemons[@]} > 0)) || return 0
  scancel --partition=test || true
  await 60 "the jobs to end" queue_is_empty || true
  local daemon
  for daemon in "${daemons[@]}"; do
    kill "$daemon" 2>/dev/null || continue
    wait "$daemon" || true
  done
}
