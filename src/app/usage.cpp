#include "app/usage.hpp"

#include <omp.h>

#include <sstream>

#include "app/host.hpp"
#include "parallel/timers.hpp"

namespace tutti::app {
namespace {

io::Spread spread(double value, const parallel::Communicator& ranks) {
  return {ranks.min(value), ranks.sum(value) / ranks.size(), ranks.max(value)};
}

double imbalance(double load, const parallel::Communicator& ranks) {
  const io::Spread loads = spread(load, ranks);
  return loads.mean > 0 ? loads.max / loads.mean : 1;
}

/// The first rank names the phases, so that all reduce the same ones.
std::map<std::string, io::Spread> phase_spreads(const parallel::Communicator& ranks) {
  std::map<std::string, double> own = parallel::phase_seconds();
  std::string names;
  for (const auto& phase : own) names += phase.first + "\n";
  ranks.broadcast(names, 0);
  std::map<std::string, io::Spread> spreads;
  std::istringstream lines(names);
  for (std::string name; std::getline(lines, name);) spreads[name] = spread(own[name], ranks);
  return spreads;
}

}  // namespace

io::Usage measure_usage(const Discretisation& discrete, const Milestones& ends, const Run& run) {
  const parallel::Communicator& ranks = run.ranks;
  const parallel::Traffic traffic = parallel::traffic();
  const double now = run.seconds();
  const auto counted = [&](GlobalIndex items) { return spread(static_cast<double>(items), ranks); };

  io::Usage usage;
  usage.ranks = ranks.size();
  usage.sample_groups = discrete.grid().samples.size();
  usage.threads = ranks.max(omp_get_max_threads());
  usage.seconds = {{"setup", ends.setup},
                   {"solve", ends.solve - ends.setup},
                   {"output", now - ends.solve},
                   {"total", now}};
  usage.phases = phase_spreads(ranks);
  usage.communication = {{"seconds", spread(traffic.seconds, ranks)},
                         {"halo_exchanges", counted(traffic.halo_exchanges)},
                         {"halo_messages", counted(traffic.halo_messages)},
                         {"halo_bytes", counted(traffic.halo_bytes)},
                         {"reductions", counted(traffic.reductions)},
                         {"reduction_bytes", counted(traffic.reduction_bytes)}};
  usage.load_balance = {{"nodes", imbalance(discrete.mesh().owned_nodes, ranks)},
                        {"samples", imbalance(padded_samples(discrete.share().size(), 1), ranks)},
                        {"seconds", imbalance(now - traffic.seconds, ranks)}};
  usage.rank_memory_bytes = spread(peak_resident_bytes(), ranks);
  usage.start_up_memory_bytes = spread(discrete.workload().start_up_bytes, ranks);
  usage.peak_memory_bytes = static_cast<GlobalIndex>(usage.rank_memory_bytes.mean * ranks.size());
  usage.predicted_memory_bytes =
      static_cast<GlobalIndex>(discrete.memory().usual_bytes * ranks.size());
  usage.most_memory_bytes = static_cast<GlobalIndex>(discrete.memory().most_bytes * ranks.size());
  return usage;
}

}  // namespace tutti::app
