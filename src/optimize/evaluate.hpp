#pragma once

#include <memory>

#include "fem/discrete_problem.hpp"
#include "optimize/batch_solver.hpp"

namespace tutti::optimize {

/// What one batch of this group's samples does under a given control.
struct Response {
  ensemble::Field<double> state;
  std::vector<double> costs;
  std::vector<std::vector<double>> readings;  ///< Of each sensor, and then each limit.
};

/// Solves the state equations of one batch after another for a given control.
class Responder {
 public:
  /// `control` is a field at the owned nodes, or the actuators' values. The options must outlive
  /// this.
  Responder(ensemble::NodalVector control, const Options& options);

  /// The batch's weights need not sum to one. Collective. Throws InputError on all ranks if a
  /// nonlinear term fails at a state that it needs.
  Response respond(fem::DiscreteProblem batch);

  const BatchSolver& solver() const { return solver_; }

  /// What the control itself comes to. It is known after the first batch.
  struct Appraisal {
    double cost = 0;
    double norm = 0;
    bool breaks_bounds = false;
    bool leaves_region = false;  ///< Whether a field is not zero where the problem has no control.
  };
  const Appraisal& appraisal() const { return appraisal_; }

 private:
  Equation driven(const SampledProblem& problem, fem::DiscreteProblem& batch);

  ensemble::NodalVector control_;
  const Options& options_;
  BatchSolver solver_;
  Appraisal appraisal_;
};

}  // namespace tutti::optimize
