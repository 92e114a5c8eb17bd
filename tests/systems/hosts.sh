# shellcheck shell=bash
# Hosts for a script that runs as root in namespaces of its own. Each has its own name, address,
# processes and limits. They share the disk, and a bridge that leads nowhere else.

subnet=198.51.100 # Set aside for examples.
agent=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/on-host

on() { "$agent" "$@"; }

# start_network FOLDER, which is to hold what is known of the hosts.
start_network() {
  export TUTTI_HOSTS=$1
  mkdir "$TUTTI_HOSTS"
  ip link set lo up
  ip link add hosts type bridge
  ip address add $subnet.254/24 dev hosts
  ip link set hosts up
  hostname login
  printf '%s\n' "127.0.0.1 localhost" "$subnet.254 login" >"$TUTTI_HOSTS/names"
  mount --bind "$TUTTI_HOSTS/names" /etc/hosts
}

# start_host NAME NUMBER
start_host() {
  local name=$1 address=$subnet.$2 init
  unshare --net --uts --ipc --mount --pid --fork --mount-proc sleep infinity 2>/dev/null &
  until init=$(pgrep --parent $! --exact sleep); do kill -0 $! && sleep 0.01 || return; done
  disown
  echo "$init" >"$TUTTI_HOSTS/$name"
  echo "$address $name" >>"$TUTTI_HOSTS/names"
  ip link add "$name" type veth peer name eth0 netns "$init"
  ip link set "$name" master hosts up
  on "$name" "hostname $name && ip link set lo up &&
    ip address add $address/24 dev eth0 && ip link set eth0 up &&
    mount -t tmpfs none /dev/shm && mount -t tmpfs none /sys/fs/cgroup"
}

# limit NAME cpu|memory VALUE, where the control groups of either version would show it.
limit() {
  on "$1" "cd /sys/fs/cgroup && for group in . $2 $2,cpuacct; do
    mkdir -p \$group && echo $3 >\$group/$2.max; done"
}

# All of its processes end with the first.
kill_host() { kill -KILL "$(<"$TUTTI_HOSTS/$1")"; }
