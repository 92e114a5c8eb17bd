#include <ROL_Bounds.hpp>
#include <ROL_TypeB_LinMoreAlgorithm.hpp>
#include <ROL_TypeU_TrustRegionAlgorithm.hpp>
#include <iostream>

#include "bench/peers/optimisers.hpp"
#include "bench/peers/rol_objective.hpp"
#include "bench/peers/rol_settings.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

using RolState = ROL::AlgorithmState<double>;
using Predicate = std::function<bool(const RolState&)>;

class StopWhen final : public ROL::StatusTest<double> {
 public:
  explicit StopWhen(Predicate is_done) : is_done_(std::move(is_done)) {}
  bool check(RolState& state) override { return !is_done_(state); }

 private:
  Predicate is_done_;
};

bool has_bounds(const ReducedProblem& problem) {
  const auto is_finite = [](double bound) { return std::isfinite(bound); };
  return std::ranges::any_of(problem.lower(), is_finite) ||
         std::ranges::any_of(problem.upper(), is_finite);
}

Vector nearest_to_zero(const ReducedProblem& problem) {
  Vector u(problem.lower().size());
  for (Index i = 0; i < count(u); ++i)
    u[i] = std::clamp(0.0, problem.lower()[i], problem.upper()[i]);
  return u;
}

/// ROL's first trial step is the gradient, so the objective's curvature should be about one.
/// Actuators may have no ν to tell it, and have it measured along the gradient.
double typical_curvature(ReducedProblem& problem, const Vector& u) {
  if (problem.actuators() == 0) return problem.l2();
  const Vector gradient = problem.gradient(u);
  const double curvature =
      dot(gradient, problem.hessian_times(u, gradient)) / dot(gradient, gradient);
  return curvature > 0 ? curvature : 1;
}

}  // namespace

Optimum minimise_by_rol(ReducedProblem& problem, const Goal& goal, const std::string& settings) {
  const bool is_bounded = has_bounds(problem);
  Teuchos::ParameterList list = rol_settings(
      {is_bounded, problem.is_quadratic(), problem.is_linear(), problem.actuators()}, settings);
  const Vector start = nearest_to_zero(problem);
  if (std::isnan(problem.value(start))) throw Error("Newton's method found no first states");
  const std::vector<double> smoothings =
      smoothing_stages(list, problem.smoothing(), problem.mean_cost(start));
  problem.set_smoothing(smoothings.front());

  RolObjective objective(problem, typical_curvature(problem, start));
  ROL::Bounds<double> bounds(objective.variables(problem.lower()),
                             objective.variables(problem.upper()));
  const ROL::Ptr<RolVector> x = objective.variables(start);
  for (const double smoothing : smoothings) {
    problem.set_smoothing(smoothing);
    double first_gradient = 0;
    const Predicate is_done = [&](const RolState& state) {
      if (smoothing == smoothings.back()) return goal.is_met_by(objective.control(*x));
      if (state.iter == 0) first_gradient = state.gnorm;
      return state.gnorm <= list.get<double>(stage_reduction_key) * first_gradient;
    };
    const auto run = [&](auto&& algorithm, auto&... constraints) {
      algorithm.setStatusTest(ROL::makePtr<StopWhen>(is_done), true);
      algorithm.run(*x, x->dual(), objective, constraints..., std::cout);
    };
    if (is_bounded) {
      run(ROL::TypeB::LinMoreAlgorithm<double>(list), bounds);
    } else {
      run(ROL::TypeU::TrustRegionAlgorithm<double>(list));
    }
  }
  const Vector control = objective.control(*x);
  return {control, problem.value(control)};
}

}  // namespace tutti::bench
