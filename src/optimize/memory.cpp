#include "optimize/memory.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "multigrid/dense_solver.hpp"
#include "optimize/prox.hpp"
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

bool is_linear(const Options& options) {
  return Prox(options.control).is_linear() && Risk(options.risk).is_neutral();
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

/// The sets of samples that can be in memory at once, as shares of all. A working set and its tail
/// are each at most half of what they are taken from, but one group may hold all of either.
std::vector<double> sets_of_samples(const Options& options, const LocalSize& size) {
  if (Risk(options.risk).is_neutral()) return {1};
  if (options.preset == Preset::paper) return {1, 1, 1};
  if (!options.copies_samples) return {1};
  const auto part = [&](double parts) {
    return size.sample_groups > 1 ? 1 : std::ceil(size.samples / 16 / parts) * 16 / size.samples;
  };
  return {1, part(2), part(4)};
}

/// For each value, what a method holds beside its linear solver: iterates, and gradients of costs.
double method_bytes(const Options& options, const LocalSize& size) {
  const bool has_risk = !Risk(options.risk).is_neutral();
  const double newton_iterates = options.preset == Preset::paper ? 4 : has_risk ? 3 : 2;
  const double iterates = is_linear(options) ? 1 : newton_iterates;
  return sizeof(double) * (2 * iterates + (has_risk ? 2 : 0) + std::min(size.random_data, 1));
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
  const double iterates = is_linear(options) ? 1 : 2;
  const double work_vectors = (krylov_vectors + 2 * coarse_share) * real;
  const double matrices =
      size.slots_per_node * ((real < sizeof(double) ? 1 : 0) + coarse_share) * real;
  const double whole = 2 * (iterates * sizeof(double) + work_vectors) + matrices;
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

}  // namespace tutti::optimize
