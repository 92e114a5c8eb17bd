#pragma once

#include <functional>
#include <memory>

#include "multigrid/krylov/magnitudes.hpp"
#include "multigrid/strategy.hpp"
#include "multigrid/vector.hpp"

namespace tutti::multigrid {

class Corrector;

struct Goal {
  /// The norm of the residual to reach, given the one at the start.
  std::function<double(double)> target;
  int max_cycles = 0;
  /// Whether it is one of many, each with another coupling. GMRES's own estimate may then end it,
  /// since Newton methods measure afresh anyway.
  bool is_newton_step = false;
  /// Gets the norm of the residual after each cycle.
  std::function<void(double)> progress = {};
  /// Asked whenever the solution has been updated and falls short. All ranks must agree.
  std::function<bool()> should_stop = {};
};

enum class Outcome {
  converged,
  out_of_cycles,
  stopped,
  stalled,  ///< The residual no longer falls, as at the limit of double precision.
  diverged,
};

struct Report {
  Outcome outcome = Outcome::converged;
  int cycles = 0;
  double initial_residual = 0;
  double residual = 0;
};

/// How good a solution is whose residual will fall no further.
struct Accuracy {
  bool is_at_rounding_level = false;
  Shares error = {};  ///< That which rounding leaves, if so.
  int cycles = 0;     ///< Spent on finding that.

  static constexpr double enough = 1e-6;
  bool is_enough() const { return error.answer <= enough; }
};

/// Solves systems that share their Aⱼ, by collective multigrid alone or under GMRES. The entries of
/// Aⱼ should be near one, and the two blocks that couple states and adjoints of similar size.
class Solver {
 public:
  /// The first two arguments must outlive the solver. The samples may be any on this hierarchy.
  /// It starts from what a similar system on it has needed, if that is `known`. Collective.
  Solver(const Hierarchy& hierarchy, const Stiffness<double>& stiffness, Index samples,
         const SolverOptions& options, const Needs* known = nullptr);
  ~Solver();

  /// Improves `x`, whose spare lanes must be zero. A null coupling selects the state rows alone.
  /// Collective.
  Report solve(const Coupling* coupling, const RightHandSide& b, Vector<double>& x,
               const Goal& goal);
  /// The norm of b - K x. Collective.
  double residual(const Coupling* coupling, const RightHandSide& b, Vector<double>& x);
  /// The system's own entries may hold `roundings` errors of rounding. Collective.
  Accuracy accuracy(const Coupling* coupling, const RightHandSide& b, Vector<double>& x,
                    double roundings = 1);

  const Needs& needs() const { return strategy_.needs(); }
  /// Those that the coarsest level has needed for the present system. All ranks have as many.
  Index control_directions() const;
  bool has_lacked_memory() const { return strategy_.has_lacked_memory(); }

 private:
  struct GmresRun {
    int cycles = 0;
    double estimate = 0;
  };
  /// By what factor the next run should lower the residual, if the solve needs `needed`.
  double gain_of_run(double needed) const;
  GmresRun run_gmres(double norm, double target, int max_cycles, const Goal& goal,
                     Vector<double>& x);
  /// After a run that began at the norm `before`. Returns whether the levels have changed.
  bool adapt(const Coupling* coupling, const Goal& goal, double before, double target,
             int cycles_left, GmresRun& run);
  /// The gain of a cycle on the state rows alone, for a smooth load. It adds its cycles to `run`.
  double try_medium(const Goal& goal, GmresRun& run);
  /// Both return whether anything has changed.
  bool recover(const Coupling* coupling, Outcome verdict);
  bool strengthen(const Coupling* coupling, Index directions);
  bool wants_other_levels(double target) const;
  void follow_strategy(const Coupling* coupling);

  const Hierarchy& hierarchy_;
  const Stiffness<double>& stiffness_;
  Index samples_;
  SolverOptions options_;
  Strategy strategy_;
  Pace pace_;
  bool levels_are_new_;
  std::unique_ptr<Corrector> corrector_;
};

}  // namespace tutti::multigrid
