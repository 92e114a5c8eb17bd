#include "app/memory.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "app/host.hpp"
#include "optimize/memory.hpp"

namespace tutti::app {
namespace {

// Fitted to measured peaks.
constexpr double late_start_up_bytes = 8e6;  // Library pages and buffers that are touched later.
constexpr double bytes_per_node = 600;
constexpr double bytes_per_cell = 40;
constexpr double bytes_per_neighbour = 65;
constexpr double bytes_per_entry_of_actuator = 12;
constexpr double bytes_per_gathered_sample = 40;  // Every rank ranks the costs of all samples.

// Shares of what the nodes take: that which is made with the mesh, and by how much the fit may
// miss.
constexpr double made_share = 0.35;
constexpr double margin = 0.4;
constexpr double spare_bytes =
    16e6;  // For buffers of messages and files, and the allocator's waste.

/// With the least that the solver can do with.
double least_bytes(const Workload& work, int ranks, int sample_groups) {
  return plan_memory(work, ranks, sample_groups, 0).most_bytes;
}

std::optional<int> ranks_needed(Workload work, int ranks, const Allowance& allowance) {
  work.nodes_per_rank = work.held_bytes = 0;
  constexpr int most_ranks = 1'000'000;
  const int step = std::max(1, allowance.ranks_per_host);
  for (int hosts = ranks / step + 1; hosts <= most_ranks / step; hosts += 1 + hosts / 20) {
    const int more = hosts * step;
    const double bytes = least_bytes(work, more, choose_sample_groups(work.size, more));
    if (bytes <= allowance.bytes_per_rank) return more;
  }
  return std::nullopt;
}

}  // namespace

MemoryPlan plan_memory(const Workload& work, int ranks, int sample_groups, double available) {
  const int space_ranks = ranks / sample_groups;
  optimize::LocalSize size{
      work.size.dimension,
      static_cast<double>(work.size.nodes),
      work.nodes_per_rank > 0 ? work.nodes_per_rank : local_nodes(work.size, space_ranks),
      padded_samples(work.size.samples, sample_groups),
      work.slots_per_node,
      work.stencil,
      work.random_data,
      space_ranks,
      sample_groups,
      work.traits};
  optimize::Options options = work.options;
  const double shared = size.nodes * (bytes_per_node + bytes_per_cell * work.cells_per_node +
                                      bytes_per_neighbour * work.stencil +
                                      bytes_per_entry_of_actuator * count(options.actuators));
  optimize::BatchPlan batches{static_cast<double>(work.batch)};
  if (!options.actuators.empty()) {
    const double held = std::max(work.held_bytes, work.start_up_bytes) + (1 + margin) * shared;
    batches =
        optimize::plan_batches(options, size, work.readings, work.has_target, available - held);
  }
  if (batches.samples > 0) {
    size.samples =
        std::min(size.samples, padded_samples(static_cast<GlobalIndex>(batches.samples), 1));
    size.traits.has_varying_bounds = false;
    options.risk = {};
    options.control = {};
  }
  const double operators =
      sizeof(double) * size.samples *
          (size.nodes * (work.slots_per_node + work.random_data) + 2.0 * work.sample_width) +
      static_cast<double>(work.size.samples) *
          (bytes_per_gathered_sample + sizeof(double) * work.readings);
  const double before_solver =
      std::max(work.held_bytes, work.start_up_bytes + made_share * shared) +
      (1 - made_share) * shared + late_start_up_bytes + operators + batches.bytes;
  const double most_before = before_solver + margin * shared + spare_bytes;
  options = optimize::with_budget(options, size, available - most_before);

  MemoryPlan plan{
      before_solver + (batches.factor_entries > 0 ? 0 : optimize::usual_bytes(options, size)),
      most_before + optimize::most_bytes(options, size), work.options,
      static_cast<GlobalIndex>(batches.samples)};
  plan.options.factor_entries = batches.factor_entries;
  plan.most_bytes = std::max(plan.most_bytes, work.set_up_peak_bytes + spare_bytes);
  plan.usual_bytes = std::min(std::max(plan.usual_bytes, work.set_up_peak_bytes), plan.most_bytes);
  plan.options.linear.memory = options.linear.memory;
  plan.options.copies_samples = options.copies_samples;
  return plan;
}

Allowance find_allowance(const parallel::Communicator& ranks) {
  const parallel::Communicator host = ranks.host();
  MemoryLimit limit = host_memory_limit(host.sum(resident_bytes()));
  limit.bytes /= host.size();
  const MemoryLimit own = process_memory_limit();
  const bool is_shared = limit.bytes <= own.bytes;
  if (!is_shared) limit = own;

  const double least = ranks.min(limit.bytes);
  const int poorest = ranks.min(limit.bytes == least ? ranks.rank() : ranks.size());
  ranks.broadcast(limit.source, poorest);
  return {least, ranks.max(is_shared ? host.size() : 0), limit.source};
}

std::string shortfall(const Workload& work, int ranks, int sample_groups,
                      const Allowance& allowance) {
  const double needed = least_bytes(work, ranks, sample_groups);
  if (needed <= allowance.bytes_per_rank) return "";
  const std::optional<int> enough = ranks_needed(work, ranks, allowance);
  std::string remedy = enough ? fmt::format("With that much for each it needs {} ranks", *enough)
                              : "No number of ranks with that much for each is enough";
  if (enough && allowance.ranks_per_host > 0) {
    remedy += fmt::format(", on {} hosts like this one", *enough / allowance.ranks_per_host);
  }
  return fmt::format(
      "{} nodes and {} samples need {} of memory on each of {} rank(s), but {} allows {}. {}.",
      work.size.nodes, work.size.samples, format_bytes(needed), ranks, allowance.source,
      format_bytes(std::max(0.0, allowance.bytes_per_rank)), remedy);
}

std::string format_bytes(double bytes) {
  constexpr std::array units{"MB", "GB", "TB", "PB"};
  double amount = bytes / 1e6;
  std::size_t unit = 0;
  for (; amount >= 999.5 && unit + 1 < units.size(); ++unit) amount /= 1000;
  return fmt::format("{:.3g} {}", amount, units.at(unit));
}

}  // namespace tutti::app
