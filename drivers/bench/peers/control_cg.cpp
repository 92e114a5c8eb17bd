#include <algorithm>
#include <cmath>
#include <utility>

#include "bench/peers/optimisers.hpp"

namespace tutti::bench {
namespace {

constexpr double loosest_solve = 1e-2;

double norm(const ReducedProblem& problem, const Vector& u) {
  return std::sqrt(problem.inner_product(u, u));
}

/// Runs CG from `start` until the goal is met, or the errors of the solves hold the control back.
/// Those are `tolerance` for a gradient of the norm `scale`, which the first run sets.
Optimum improve(ReducedProblem& problem, const Goal& goal, const Vector& start, double tolerance,
                double& scale) {
  problem.set_solve_tolerance(tolerance);
  Optimum optimum{start, problem.value(start)};
  const Vector first_gradient = problem.gradient(start);
  Vector gradient = first_gradient;
  Vector ascent = gradient;
  double size = norm(problem, gradient);
  if (scale == 0) scale = size;
  for (double error = goal.error(start); error > goal.accuracy && size > 0;) {
    // Later steps are shorter, so their products may be less exact in proportion.
    problem.set_solve_tolerance(std::min(tolerance * scale / size, loosest_solve));
    const Vector product = problem.hessian_times(start, ascent);
    const double step = size * size / problem.inner_product(ascent, product);
    add(-step, ascent, optimum.control);
    add(-step, product, gradient);
    const double previous_size = std::exchange(size, norm(problem, gradient));
    scale_and_add(gradient, std::pow(size / previous_size, 2), ascent);
    const double previous_error = std::exchange(error, goal.error(optimum.control));
    if (size < tolerance * scale && error > 0.99 * previous_error) break;
  }
  // The trapezoidal rule is exact for a quadratic, and needs no solve.
  Vector change = optimum.control;
  add(-1, start, change);
  add(1, first_gradient, gradient);
  optimum.objective += problem.inner_product(gradient, change) / 2;
  return optimum;
}

}  // namespace

Optimum minimise_by_cg(ReducedProblem& problem, const Goal& goal) {
  Optimum optimum{Vector(problem.control_positions().size())};
  double scale = 0;
  // Solves are as loose as they usually may be. If that proves too loose, CG starts again.
  for (const double margin : {1e-1, 1e-3, 1e-5}) {
    optimum = improve(problem, goal, optimum.control, margin * goal.accuracy, scale);
    if (goal.is_met_by(optimum.control)) break;
  }
  return optimum;
}

}  // namespace tutti::bench
