#pragma once

#include "optimize/actuators/responses.hpp"
#include "optimize/actuators/state_moments.hpp"
#include "optimize/batch_solver.hpp"
#include "optimize/solve.hpp"

namespace tutti::optimize {

/// Finds the responses of the samples, a batch at a time. All functions are collective.
class Survey {
 public:
  /// Both must outlive the survey.
  Survey(const Batches& batches, const Options& options);

  /// With no sample known.
  Responses blank(const VectorXd& origin) const;
  /// Whether responses hold for every control.
  bool is_exact() const { return is_exact_; }

  struct Result {
    bool was_stopped = false;
    std::string fault = {};  ///< Of a nonlinear term, if that ended it.
  };
  /// Is told the batches that are done, and their total. It says whether to stop.
  using AfterBatch = std::function<bool(Index, Index)>;
  /// Fills in the samples that are not known. The `multipliers`, if any, give the curvature.
  Result complete(Responses& responses, const Multipliers* multipliers,
                  const AfterBatch& after_batch);
  /// The same with the second derivatives of `near`, which takes one solve for each output.
  Result complete_slopes(Responses& responses, const Responses& near,
                         const AfterBatch& after_batch);
  /// The same without slopes, which takes only the states at the origin, to this tolerance.
  Result complete_values(Responses& responses, double tolerance, const AfterBatch& after_batch);

  const BatchSolver& solver() const { return solver_; }
  /// Present if the last survey has seen the states of all samples, and was exact or for values.
  const std::optional<StateMoments>& moments() const { return moments_; }

 private:
  struct Batch;
  /// The rows of the unknown samples, in batches. All groups get equally many, so some may be
  /// empty.
  std::vector<std::vector<Index>> pending(const Responses& responses) const;
  /// `fill` returns a fault, if it has one.
  Result for_each_batch(Responses& responses, const std::function<std::string(Batch&)>& fill,
                        const AfterBatch& after_batch);
  /// At the origin, from those that were found last.
  std::string solve_states(Batch& batch, double tolerance, Unknowns& x);
  /// So many fields of zeros, in memory that serves all batches.
  std::span<Field<double>> zero_fields(Index number, const SampledProblem& problem);
  /// The linear solves that follow square what this leaves.
  double state_tolerance() const { return std::min(1e-6, 100 * options_.tolerance); }
  /// With a solve for each output. It finds no second derivatives.
  std::string by_adjoints(Batch& batch);
  /// With a solve for each actuator.
  std::string by_states(Batch& batch, const Multipliers* multipliers);
  void add_curvature(Batch& batch, const Equation& tangent, const Multipliers& multipliers,
                     Field<double> source, const Field<double>& state);

  const Batches& batches_;
  const Options& options_;
  Responses shape_;
  Index nodes_ = 0;  ///< Owned.
  bool is_exact_ = true;
  bool uses_adjoints_ = false;
  BatchSolver solver_;
  std::vector<Field<double>> fields_;
  std::optional<StateMoments> moments_;
  /// Of a nonlinear equation, for the samples that have one, as the next start.
  Field<double> states_;
  std::vector<bool> has_state_;
};

}  // namespace tutti::optimize
