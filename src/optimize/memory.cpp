#include "optimize/memory.hpp"

#include <algorithm>
#include <cmath>

#include "optimize/prox.hpp"
#include "optimize/risk.hpp"

namespace tutti::optimize {
namespace {

/// The share of the samples that a forecast typically leaves to the Newton method.
double working_share(const Options& options, double nodes) {
  const RiskOptions& risk = options.risk;
  const bool has_tail = risk.kind == RiskKind::cvar && risk.mix == 1;
  if (!has_tail || options.preset == Preset::paper || nodes < 1000) return 1;
  return std::max(0.15, 1.5 * (1 - risk.level));
}

}  // namespace

double solver_bytes(const Options& options, int dimension, double nodes, double slots_per_node) {
  const multigrid::SolverOptions& linear = options.linear;
  const bool single = linear.precision != multigrid::Precision::full;
  const double real = single ? sizeof(float) : sizeof(double);
  const double coarse_share = 1 / (std::exp2(dimension) - 1);
  const bool is_linear = Prox(options.control).is_linear() && Risk(options.risk).is_neutral();

  // A step of GMRES keeps two vectors. These are the typical lengths of its longest run.
  const double steps = linear.restart > 0 ? std::min(linear.restart, 15) : dimension < 3 ? 3 : 3.5;
  const double krylov_vectors = linear.krylov == multigrid::Krylov::none ? 2 : 2 * steps + 1;
  const double iterates = is_linear ? 1 : 2;
  const double work_vectors = (krylov_vectors + 2 * coarse_share) * real;
  const double matrices = (single ? real : 0) + coarse_share * real;
  const double whole = 2 * (iterates * sizeof(double) + work_vectors) + slots_per_node * matrices;
  const double share = working_share(options, nodes);
  if (share > 0.5) return whole;
  // All samples have a state, and the working set has everything, with copies of its matrices.
  return sizeof(double) + work_vectors + slots_per_node * matrices +
         share * (whole + slots_per_node * sizeof(double));
}

double coarsest_level_bytes(const Options& options, double nodes) {
  const double typical = std::min(nodes, 0.75 * options.linear.hierarchy.coarsest_nodes);
  return sizeof(double) * typical * (typical + 6);
}

}  // namespace tutti::optimize
