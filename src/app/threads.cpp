#include "app/threads.hpp"

#include <fmt/core.h>
#include <omp.h>
#include <unistd.h>

#include <algorithm>

#include "app/host.hpp"

namespace tutti::app {
namespace {

struct Placement {
  int ranks = 0;            ///< On this host.
  int host_processors = 0;  ///< Those that any of them may use.
  int own_processors = 0;
  double fair_share = 0;  ///< With each processor divided among the ranks that may use it.
};

Placement find_placement(const parallel::Communicator& host) {
  const std::vector<int> own = allowed_processors();
  std::vector<int> users(host.max(*std::max_element(own.begin(), own.end())) + 1);
  for (const int processor : own) users[processor] = 1;
  host.sum_each(users);
  Placement placement{host.size(), 0, count(own), 0};
  for (const int ranks : users) placement.host_processors += int{ranks > 0};
  for (const int processor : own) placement.fair_share += 1.0 / users[processor];
  return placement;
}

int default_threads(const Placement& placement) {
  constexpr double rounding = 1e-6;
  const double share =
      std::min({placement.fair_share, processor_quota() / placement.ranks,
                environment_number("SLURM_CPUS_PER_TASK").value_or(placement.fair_share)});
  return std::max(1, static_cast<int>(share + rounding));
}

std::string complaint(const Placement& placement, int threads, int host_threads, bool chosen) {
  const auto online = static_cast<int>(::sysconf(_SC_NPROCESSORS_ONLN));
  const int offered = processors_of_mpirun();
  const bool under_slurm = environment_number("SLURM_JOB_ID").has_value();
  if (threads > placement.own_processors && placement.own_processors < online) {
    return fmt::format(
        "the {0} threads of a rank are bound to {1} core(s); start it with mpirun --bind-to none, "
        "mpirun --map-by slot:PE={0} or srun --cpus-per-task={0}",
        threads, placement.own_processors);
  }
  if (host_threads > placement.host_processors) {
    const int fitting = placement.host_processors / placement.ranks;
    const std::string remedy = fitting > 0 ? fmt::format("set OMP_NUM_THREADS={}", fitting)
                                           : fmt::format("use mpirun -N {} with OMP_NUM_THREADS=1",
                                                         placement.host_processors);
    return fmt::format(
        "a host is oversubscribed, with {} rank(s) of {} thread(s) on {} core(s); {}",
        placement.ranks, threads, placement.host_processors, remedy);
  }
  if (chosen && !under_slurm && 2 * placement.host_processors <= offered) {
    return fmt::format(
        "mpirun has bound the ranks to {} of the host's {} cores; to use them all, "
        "start it with --bind-to none",
        placement.host_processors, offered);
  }
  return "";
}

}  // namespace

void share_out_processors(Run& run) {
  const parallel::Communicator host = run.ranks.host();
  const Placement placement = find_placement(host);
  const bool chosen = !environment_number("OMP_NUM_THREADS");
  if (chosen) omp_set_num_threads(default_threads(placement));

  const int threads = omp_get_max_threads();
  std::string warning = complaint(placement, threads, host.sum(threads), chosen);
  const int first = run.ranks.min(warning.empty() ? run.ranks.size() : run.ranks.rank());
  if (first == run.ranks.size()) return;
  run.ranks.broadcast(warning, first);
  run.reporter.warn(warning);
}

}  // namespace tutti::app
