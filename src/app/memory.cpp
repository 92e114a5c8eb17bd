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
constexpr double bytes_per_gathered_sample = 40;  // Every rank ranks the costs of all samples.

std::optional<int> ranks_needed(const Workload& work, int ranks, const Allowance& allowance) {
  constexpr int most_ranks = 1'000'000;
  const int step = std::max(1, allowance.ranks_per_host);
  for (int hosts = ranks / step + 1; hosts <= most_ranks / step; hosts += 1 + hosts / 20) {
    const int more = hosts * step;
    const double bytes = bytes_per_rank(work, more, choose_sample_groups(work.size, more));
    if (bytes <= allowance.bytes_per_rank) return more;
  }
  return std::nullopt;
}

}  // namespace

double bytes_per_rank(const Workload& work, int ranks, int sample_groups) {
  const int space_ranks = ranks / sample_groups;
  const auto all_nodes = static_cast<double>(work.size.nodes);
  const double nodes = local_nodes(work.size, space_ranks);
  double samples = padded_samples(work.size.samples, sample_groups);
  if (work.batch > 0) samples = std::min(samples, padded_samples(work.batch, 1));
  const double per_node =
      bytes_per_node + bytes_per_cell * work.cells_per_node + bytes_per_neighbour * work.stencil;
  const double per_node_and_sample =
      sizeof(double) * (work.slots_per_node + work.random_data) +
      optimize::solver_bytes(work.options, work.size.dimension, all_nodes, work.slots_per_node);
  const double per_sample = 2.0 * sizeof(double) * work.sample_width +
                            optimize::coarsest_level_bytes(work.options, all_nodes) / space_ranks;
  return work.start_up_bytes + late_start_up_bytes + nodes * per_node +
         samples * (nodes * per_node_and_sample + per_sample) +
         static_cast<double>(work.size.samples) * bytes_per_gathered_sample;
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
  const double needed = bytes_per_rank(work, ranks, sample_groups);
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
