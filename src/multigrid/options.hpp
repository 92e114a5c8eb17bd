#pragma once

#include <limits>

namespace tutti::multigrid {

enum class Smoother {
  automatic,     ///< Tiled Gauss-Seidel where the control couples weakly, Chebyshev elsewhere.
  jacobi,        ///< Collective Jacobi with one damping factor.
  chebyshev,     ///< Collective Jacobi with Chebyshev weights.
  gauss_seidel,  ///< Collective Gauss-Seidel, colour by colour.
};
enum class CycleShape { v, w };
enum class Coarsening {
  automatic,  ///< The given prolongators, then MueLu's; adapted levels if those are slow.
  algebraic,  ///< MueLu's alone.
};
enum class Krylov { gmres, none };
enum class Precision {
  automatic,  ///< Single, until rounding holds the iteration back.
  single,
  full,  ///< Double.
};

struct HierarchyOptions {
  Coarsening coarsening = Coarsening::automatic;
  int coarsest_nodes = 64;  ///< The first plain level that is this small is the last.
  int max_levels = 30;
  bool has_changing_diagonal = false;  ///< Whether later Aⱼ will have more on their diagonals.
};

struct CycleOptions {
  Smoother smoother = Smoother::automatic;
  int pre_sweeps = 3;
  int post_sweeps = 3;
  double damping = 0.5;  ///< For Jacobi.
  CycleShape shape = CycleShape::v;
};

/// The most that a solver may hold on a rank, beside its hierarchy and its system.
struct MemoryBudget {
  double bytes_per_value = 0;  ///< For each local node and sample, spare lanes included.
  double further_bytes = std::numeric_limits<double>::infinity();

  double bytes(double values) const { return bytes_per_value * values + further_bytes; }
};

struct SolverOptions {
  static constexpr int longest_own_basis = 40;

  HierarchyOptions hierarchy;
  CycleOptions cycle;
  Krylov krylov = Krylov::gmres;
  int restart = 0;  ///< The longest GMRES basis. With 0 it starts short and grows when it must.
  Precision precision = Precision::automatic;
  bool has_varying_blocks = false;  ///< Whether those of any coupling will vary with the sample.
  bool may_be_indefinite = false;   ///< Whether an Aⱼ may be, so that its factors need pivoting.
  MemoryBudget memory = {};

  /// Whether the solver may end at a finer level, or turn to adapted ones.
  bool chooses_levels() const {
    return hierarchy.coarsening == Coarsening::automatic && cycle.smoother == Smoother::automatic &&
           !has_varying_blocks;
  }
};

}  // namespace tutti::multigrid
