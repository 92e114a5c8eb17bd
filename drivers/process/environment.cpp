#include "process/environment.hpp"

#include <mpi.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <set>
#include <string>

#include "app/host.hpp"

namespace tutti::process {
namespace {

using app::environment_number;

void set_default(const char* name, const char* value) { ::setenv(name, value, 0); }

std::set<std::string> variable_names() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry)
    names.emplace(*entry, std::strcspn(*entry, "="));
  return names;
}

/// One process needs no daemon, no network and no map of the host's devices. To ask for a component
/// that Open MPI lacks is fatal, so all but the two at its core are named only to leave them out.
void start_alone() {
  set_default("OMPI_MCA_ess_singleton_isolated", "1");
  // All such processes would share one folder, which each removes under the others as it ends.
  set_default("OMPI_MCA_orte_create_session_dirs", "0");
  set_default("OMPI_MCA_pml", "ob1");
  set_default("OMPI_MCA_btl", "self");
  set_default("OMPI_MCA_osc", "^ucx,portals4");
  set_default("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio");
  set_default("HWLOC_PLUGINS_PATH", "");
}

/// Open MPI looks for fabrics for a quarter of a second, even on one host that has none.
void skip_absent_fabrics() {
  const auto ranks = environment_number("OMPI_COMM_WORLD_SIZE");
  if (!ranks || ranks != environment_number("OMPI_COMM_WORLD_LOCAL_SIZE")) return;
  for (const char* devices : {"/sys/class/infiniband", "/sys/class/cxi"}) {
    std::error_code absent;
    if (!std::filesystem::is_empty(devices, absent) && !absent) return;
  }
  if (std::getenv("OMPI_MCA_pml") == nullptr) set_default("OMPI_MCA_mtl", "^psm,psm2,ofi");
}

/// OpenMP reads its variables as it is loaded, which is why the program must start again.
void wait_passively_if_crowded(char** argv) {
  const double ranks = environment_number("OMPI_COMM_WORLD_LOCAL_SIZE").value_or(1);
  const double threads = environment_number("OMP_NUM_THREADS").value_or(1);
  const auto own = static_cast<double>(app::allowed_processors().size());
  const double shared = environment_number("SLURM_JOB_ID")
                            ? static_cast<double>(::sysconf(_SC_NPROCESSORS_ONLN))
                            : std::max<double>(own, app::processors_of_mpirun());
  if (threads <= own && ranks * threads <= shared) return;

  set_default("OMPI_MCA_mpi_yield_when_idle", "1");
  if (threads <= 1 || std::getenv("OMP_WAIT_POLICY") != nullptr) return;
  set_default("OMP_WAIT_POLICY", "passive");
  // A thread that OpenMP has pinned would hand its one processor down to the new program.
  if (std::getenv("OMP_PROC_BIND") != nullptr || std::getenv("OMP_PLACES") != nullptr) return;
  std::error_code unknown;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", unknown);
  if (!unknown) ::execv(program.c_str(), argv);
}

}  // namespace

std::optional<int> launcher_rank() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "ALPS_APP_PE"}) {
    if (const auto rank = environment_number(name)) return static_cast<int>(*rank);
  }
  // A batch script has a SLURM_PROCID too, but only srun starts a step.
  const auto task = environment_number("SLURM_PROCID");
  if (task && environment_number("SLURM_STEP_NUM_TASKS") > 1) return static_cast<int>(*task);
  return std::nullopt;
}

void start_mpi_as_guest() {
  const bool is_alone = !launcher_rank();
  const std::set<std::string> before = variable_names();
  if (is_alone) start_alone();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (!is_alone) return;
  for (const std::string& name : variable_names()) {
    if (!before.contains(name)) ::unsetenv(name.c_str());
  }
}

void prepare_environment(char** argv) {
  wait_passively_if_crowded(argv);
  if (!launcher_rank()) start_alone();
  skip_absent_fabrics();
}

}  // namespace tutti::process
