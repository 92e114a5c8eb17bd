#pragma once

#include <map>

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
  /// Fills in the samples that are not known. The `multipliers`, if any, give the curvature.
  /// `after_batch(done, total)` says whether to stop.
  Result complete(Responses& responses, const Multipliers* multipliers,
                  const std::function<bool(Index, Index)>& after_batch);

  const BatchSolver& solver() const { return solver_; }
  /// Present if one exact survey has seen the states of all samples.
  const std::optional<StateMoments>& moments() const { return moments_; }

 private:
  struct Batch;
  /// The runs of unknown samples, in pieces. All groups get equally many, so some may be empty.
  std::vector<Interval> pending(const Responses& responses) const;
  /// So many fields of zeros, in memory that serves all batches.
  std::span<Field<double>> zero_fields(Index number, const SampledProblem& problem);
  /// With a solve for each reading, which is less work if those are fewer than the actuators.
  void by_adjoints(Batch& batch);
  /// With a solve for each actuator.
  std::string by_states(Batch& batch, const Multipliers* multipliers);
  void add_curvature(Batch& batch, const Equation& tangent, const Multipliers& multipliers,
                     Field<double> source, const Field<double>& state);

  const Batches& batches_;
  const Options& options_;
  Responses shape_;
  bool is_exact_ = true;
  bool uses_adjoints_ = false;
  BatchSolver solver_;
  std::vector<Field<double>> fields_;
  std::optional<StateMoments> moments_;
  /// Of a nonlinear equation, for each range of samples, as the next start.
  std::map<std::pair<GlobalIndex, GlobalIndex>, Field<double>> states_;
};

}  // namespace tutti::optimize
