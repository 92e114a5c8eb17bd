# shellcheck shell=bash
# What the project needs from the machine, and how to get it. Sourced by quickstart and .ci/run.
# shellcheck disable=SC2034  # The lists are for those scripts.

solver_packages=(
  g++ cmake ninja-build libopenmpi-dev openmpi-bin trilinos-all-dev libptscotch-dev libmetis-dev
  libhdf5-openmpi-dev libtomlplusplus-dev libcli11-dev libqhull-dev libeigen3-dev
  libboost-dev nlohmann-json3-dev libfmt-dev
)
other_packages=(
  libgtest-dev libmuparser-dev                  # The tests.
  python3-numpy python3-h5py python3-matplotlib # tutti-plot.
  python3-meshio python3-netcdf4                # tutti-mesh.
  python3-dev pybind11-dev                      # The Python module.
  python3-scipy python3-mpi4py                  # Its tests.
  gmsh                                          # The tests of mesh files.
  iproute2 procps                               # The test on several hosts.
  libsuitesparse-dev                            # A solver that tutti-bench compares with.
)

say() { printf 'quickstart: %s\n' "$*" >&2; }

name_requirements() {
  say "Tutti needs CMake 3.22, a C++20 compiler with OpenMP, MPI, Trilinos (Tpetra, Belos, MueLu)," \
    "parallel HDF5, METIS, Qhull, Eigen, Boost's headers, fmt, toml++, CLI11 and" \
    "nlohmann-json. The tests need GoogleTest and muParser, tutti-plot needs Python with h5py" \
    "and matplotlib, and the Python module pybind11 too." \
    "Load them as modules or with Spack, so that CMAKE_PREFIX_PATH lists them."
}

is_installed() { dpkg-query -W -f='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed; }

# Installs those of the named Debian packages that are absent.
install_missing() {
  [[ -z ${TUTTI_NO_INSTALL:-} ]] || return 0
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    say "This system has no apt, so nothing will be installed."
    name_requirements
    return 0
  fi
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  say "Installing ${missing[*]}"
  if [[ $(id -u) != 0 ]]; then
    say "That needs root, so sudo will run apt-get."
    if [[ -t 0 ]]; then apt=(sudo "${apt[@]}"); else apt=(sudo -n "${apt[@]}"); fi
  fi
  # One unreachable source need not matter, so only the installation decides.
  "${apt[@]}" update || true
  if ! "${apt[@]}" install -y --no-install-recommends "${missing[@]}"; then
    say "The installation failed. As root, run: apt-get install ${missing[*]}"
    say "If you have the libraries from elsewhere, set TUTTI_NO_INSTALL=1."
    name_requirements
    exit 1
  fi
}

# nproc would answer with OMP_NUM_THREADS.
cores() { env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc; }

# A job for each core, as far as the memory lasts: a file that includes Trilinos takes up to 2 GB.
affordable_jobs() {
  local bytes limit file jobs
  bytes=$(($(awk '/^MemAvailable:/ { print $2 }' /proc/meminfo) * 1024))
  for file in /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes; do
    limit=$(cat "$file" 2>/dev/null) || continue
    if [[ $limit =~ ^[0-9]+$ ]] && ((limit < bytes)); then bytes=$limit; fi
  done
  jobs=$((bytes >> 31))
  if ((jobs > $(cores))); then jobs=$(cores); fi
  echo $((jobs > 0 ? jobs : 1))
}
