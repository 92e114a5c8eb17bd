#pragma once

#include "multigrid/direct/factors.hpp"
#include "optimize/options.hpp"
#include "optimize/problem/sampled_problem.hpp"
#include "optimize/problem/states.hpp"

namespace tutti::optimize {

/// Solves the equations of one batch of samples after another: by multigrid on the levels of the
/// first batch, or by direct factors in lanes where the options allow them. A direct solve counts
/// as one cycle. All functions are collective.
class BatchSolver {
 public:
  /// What has been spent and reached over all batches.
  struct Tally {
    GlobalIndex cycles = 0;
    double residual = 0;        ///< The largest, relative to its reference.
    double rounding_error = 0;  ///< Relative, if rounding kept a residual above the tolerance.
    bool has_converged = true;  ///< At least as far as rounding allows, and to two digits.

    /// What to tell of rounding, if anything.
    std::string notice() const;
    bool is_accurate() const {
      return has_converged && rounding_error <= multigrid::Accuracy::enough;
    }
  };

  /// `loads` is about how many each matrix will have. The options must outlive the solver.
  BatchSolver(const Options& options, Index loads) : options_(options), loads_(loads) {}

  /// Comes before the solves of a batch.
  void prepare(const SampledProblem& problem, std::vector<multigrid::Prolongator> prolongators);

  /// Brings the states to those of `equation`, to a `tolerance` that is relative to the residual of
  /// the problem's guess. Returns what kept a nonlinear term from that, if anything did.
  [[nodiscard]] std::string solve_states(const SampledProblem& problem, const Equation& equation,
                                         double tolerance, Unknowns& x);
  /// Replaces each load, which is zero at the fixed nodes, by its solution in a linear equation.
  void solve_each(const Equation& equation, multigrid::Rows rows, std::span<Field<double>> loads);

  const Tally& tally() const { return tally_; }
  /// Forgets all but the cycles.
  void reset_tally() { tally_ = {tally_.cycles}; }
  int levels() const;

 private:
  multigrid::Report solve_directly(const Equation& equation, Unknowns& x,
                                   const multigrid::Goal& goal);
  void factor(const Equation& equation);
  /// Corrects the states for the residual that `x` holds in place of its adjoints.
  template <class Real>
  void correct(const multigrid::EnsembleFactors<Real>& factors, Unknowns& x);
  /// Follows a Newton step from a residual of `before` with more on its factors, while they gain
  /// much.
  void reuse_factors(const Equation& equation, double before, double target, Unknowns& x);
  /// Enters a solve that should have reached its goal. Multigrid's `x` may be as good as rounding
  /// lets it.
  void enter(const multigrid::Report& report, double reference, const Equation& equation,
             const multigrid::Source& source, Unknowns& x);

  const Options& options_;
  Index loads_;
  std::optional<LinearSolver> multigrid_;
  std::optional<multigrid::FactorPlan> plan_;
  std::optional<multigrid::EnsembleFactors<double>> factors_;
  std::weak_ptr<const multigrid::Stiffness<double>> factored_;
  /// For Newton steps, which go at the speed at which their factors stream from memory. They are
  /// given up once a nearly singular equation shows their rounding.
  std::optional<multigrid::EnsembleFactors<float>> rounded_factors_;
  Tally tally_;
};

}  // namespace tutti::optimize
