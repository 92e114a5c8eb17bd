#include "optimize/memory.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "multigrid/direct/dense_solver.hpp"
#include "optimize/actuators/state_moments.hpp"
#include "optimize/risk.hpp"

namespace tutti::optimize {
namespace {

/// The share of the samples that a forecast typically leaves to the Newton method.
double working_share(const Options& options, double nodes) {
  const RiskOptions& risk = options.risk;
  const bool has_tail = risk.kind == RiskKind::cvar && risk.mix == 1;
  if (!has_tail || !options.copies_samples || options.preset == Preset::paper || nodes < 1000)
    return 1;
  return std::max(0.15, 1.5 * (1 - risk.level));
}

double real_bytes(const Options& options) {
  return options.linear.precision == multigrid::Precision::full ? sizeof(double) : sizeof(float);
}

bool is_quadratic(const LocalSize& size) {
  return size.traits.is_linear && size.traits.has_quadratic_cost;
}

bool is_linear(const Options& options, const LocalSize& size) {
  return options.control.is_smooth() && !size.traits.has_varying_bounds && is_quadratic(size) &&
         Risk(options.risk).is_neutral();
}

/// For each value, what a quadratic model holds of a one-sided cost or a nonlinear equation, and
/// what a step along such an equation does: its two linearisations, their terms, and two more
/// points.
double model_bytes(const LocalSize& size) {
  const double for_cost = size.traits.has_quadratic_cost ? 0 : 4;
  return sizeof(double) * (for_cost + (size.traits.is_linear ? 0 : 2 * size.slots_per_node + 12));
}

/// The dense inverses of the plain coarsest level, if it has this share of the nodes that it may.
double coarsest_level_bytes(const Options& options, const LocalSize& size, double share) {
  const double nodes = std::min(size.all_nodes, share * options.linear.hierarchy.coarsest_nodes);
  return multigrid::DenseSolver::bytes(nodes, std::max(16.0, size.samples / size.space_ranks));
}

/// For each value, a linear solver on plain levels with a basis of so many steps.
double plain_solver_bytes(double real, const LocalSize& size, double steps) {
  return real * (2 * (2 * steps + 1) + 4 + 2 * size.slots_per_node);
}

/// The sets of samples that can be in memory at once, as shares of all. A working set is at most
/// half of them, but one group may hold all of it. The solver of the last set lasts into the next.
std::vector<double> sets_of_samples(const Options& options, const LocalSize& size) {
  if (Risk(options.risk).is_neutral()) return {1};
  if (options.preset == Preset::paper) return {1, 1, 1};
  if (!options.copies_samples) return {1};
  const double half = size.sample_groups > 1 ? 1 : std::ceil(size.samples / 32) * 16 / size.samples;
  return {1, half};
}

/// For each value, what a method holds beside its linear solver: iterates, and gradients of costs.
double method_bytes(const Options& options, const LocalSize& size) {
  const bool has_risk = !Risk(options.risk).is_neutral();
  const double newton_iterates = options.preset == Preset::paper   ? 4
                                 : has_risk || !is_quadratic(size) ? 3
                                                                   : 2;
  const double iterates = is_linear(options, size) ? 1 : newton_iterates;
  return sizeof(double) * (2 * iterates + (has_risk ? 2 : 0) + std::min(size.random_data, 1)) +
         model_bytes(size);
}

multigrid::MemoryBudget least_budget(const Options& options, const LocalSize& size) {
  return {plain_solver_bytes(real_bytes(options), size, 2), coarsest_level_bytes(options, size, 1)};
}

multigrid::MemoryBudget ample_budget(const Options& options, const LocalSize& size) {
  const multigrid::SolverOptions& linear = options.linear;
  // Adapted levels hold more, and need no long basis. Plain ones have no other remedy.
  const int own_steps = linear.chooses_levels() ? 0 : multigrid::SolverOptions::longest_own_basis;
  const double steps = linear.restart > 0 ? linear.restart : own_steps;
  const double adapted = real_bytes(options) * (30 + 10 * size.slots_per_node);
  // What adapted levels share, and enough for a small problem to do as it likes.
  const double further = 120 * size.stencil * size.nodes + 32e6;
  return {std::max(adapted, plain_solver_bytes(sizeof(double), size, steps)),
          coarsest_level_bytes(options, size, 1) + further};
}

}  // namespace

double usual_bytes(const Options& options, const LocalSize& size) {
  const multigrid::SolverOptions& linear = options.linear;
  const double real = real_bytes(options);
  const double coarse_share = 1 / (std::exp2(size.dimension) - 1);

  // A step of GMRES keeps two vectors. These are the typical lengths of its longest run.
  const double steps = linear.restart > 0   ? std::min(linear.restart, 15)
                       : size.dimension < 3 ? 3
                                            : 3.5;
  const double krylov_vectors = linear.krylov == multigrid::Krylov::none ? 2 : 2 * steps + 1;
  const double iterates = is_linear(options, size) ? 1 : 2;
  const double work_vectors = (krylov_vectors + 2 * coarse_share) * real;
  const double matrices =
      size.slots_per_node * ((real < sizeof(double) ? 1 : 0) + coarse_share) * real;
  const double whole =
      2 * (iterates * sizeof(double) + work_vectors) + matrices + model_bytes(size) / 2;
  // Or else all samples have a state, and the working set has everything, with copies of matrices.
  const double share = working_share(options, size.all_nodes);
  const double with_working_set = sizeof(double) + work_vectors + matrices +
                                  share * (whole + size.slots_per_node * sizeof(double));
  return size.nodes * size.samples * (share > 0.5 ? whole : with_working_set) +
         coarsest_level_bytes(options, size, 0.75);
}

double most_bytes(const Options& options, const LocalSize& size) {
  const double copied = sizeof(double) * (size.slots_per_node + size.random_data);
  double total = -copied * size.nodes * size.samples;  // The first set is the problem's own.
  for (const double share : sets_of_samples(options, size)) {
    const double values = share * size.nodes * size.samples;
    total += values * (copied + method_bytes(options, size)) + options.linear.memory.bytes(values);
  }
  return total;
}

Options with_budget(Options options, const LocalSize& size, double available) {
  const multigrid::MemoryBudget least = least_budget(options, size);
  const multigrid::MemoryBudget ample = ample_budget(options, size);
  const auto most_with = [&](double share) {
    options.linear.memory = {std::lerp(least.bytes_per_value, ample.bytes_per_value, share),
                             std::lerp(least.further_bytes, ample.further_bytes, share)};
    return most_bytes(options, size);
  };
  // Copies are not worth starving the solvers for.
  if (most_with(0.2) > available) options.copies_samples = false;
  const double lowest = most_with(0);
  const double highest = most_with(1);
  most_with(std::clamp((available - lowest) / (highest - lowest), 0.0, 1.0));
  return options;
}

// The factors of nested dissection, and the nanoseconds for each node and sample, are fitted to
// lattices.
BatchPlan plan_batches(const Options& options, const LocalSize& size, int readings, bool has_target,
                       double available) {
  constexpr double lanes = ensemble::lane_count;
  constexpr double bytes_for_each_thread = 2e8;
  constexpr double largest_block_bytes = 1.2e9;
  const auto actuators = static_cast<double>(options.actuators.size());
  const bool by_adjoints = size.traits.is_linear && !has_target && readings <= actuators;
  const double loads = by_adjoints ? readings : actuators + 1;
  const double copies = size.traits.is_symmetric ? 1 : 2;
  const double n = size.all_nodes;
  const double entries = size.dimension == 3   ? 8 * std::cbrt(n)
                         : size.dimension == 2 ? 3.3 * std::log2(n)
                                               : 3;
  const double products = size.dimension == 3 ? 8 * n : size.dimension == 2 ? 10 * std::sqrt(n) : 3;
  const double direct_time = copies * (0.1 * products + 2 * entries) + 0.6 * entries * loads;
  const double multigrid_time = 160 * copies * copies * loads;

  const double width =
      1 + readings * (actuators + 2) + (has_target ? (actuators + 1) * (actuators + 2) / 2 : 0);
  double kept = sizeof(double) * size.samples *
                ((is_quadratic(size) ? 1 : 2) * width + 2 * actuators + 20 * readings +
                 (size.traits.is_linear ? 0 : size.nodes));
  const bool keeps_moments =
      is_quadratic(size) && !by_adjoints && loads <= StateMoments::most_fields;
  if (keeps_moments) kept += size.nodes * StateMoments::bytes_per_node(loads);
  // Gram matrices are summed in chunks of a thousand nodes.
  const double fields = loads + 4 + (has_target ? loads * loads / 2000 : 0);
  const double field_bytes = lanes * size.nodes * (sizeof(double) * fields + model_bytes(size));
  const double allowed_entries = 1.3 * entries * n + 1e4;
  const double entry_bytes = sizeof(double) + (size.traits.is_linear ? 0 : sizeof(float));
  const double factor_bytes = lanes * entry_bytes * copies * allowed_entries;
  const double room = (available - kept) / 2;
  const bool is_direct = size.space_ranks == 1 && direct_time < multigrid_time &&
                         factor_bytes < largest_block_bytes &&
                         field_bytes + 1.3 * factor_bytes < room;
  const double block_bytes = field_bytes + (is_direct ? 1.3 * factor_bytes : 0);
  const double multigrid_bytes = is_direct ? 0 : lanes * size.nodes * 200;
  const double threads = omp_get_max_threads();
  double blocks =
      std::floor(std::min(threads * bytes_for_each_thread, room) / (block_bytes + multigrid_bytes));
  if (blocks > threads) blocks -= std::fmod(blocks, threads);
  blocks = std::clamp(blocks, 1.0, std::min(std::max(16.0, threads), size.samples / lanes));
  return {lanes * blocks, is_direct ? allowed_entries : 0, kept + blocks * block_bytes};
}

}  // namespace tutti::optimize
