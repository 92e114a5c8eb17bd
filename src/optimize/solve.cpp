#include "optimize/solve.hpp"

#include <fmt/core.h>

#include "optimize/risk.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {
namespace {

/// What the paper has no method for, or null.
const char* beyond_the_paper(const Options& options, const Traits& traits) {
  const Risk risk(options.risk);
  if (!options.actuators.empty()) return "actuators";
  if (!traits.is_linear) return "a nonlinear equation";
  if (!traits.is_symmetric) return "a velocity";
  if (traits.has_sensors) return "sensors";
  if (!traits.has_quadratic_cost) return "a one-sided cost";
  if (risk.is_neutral()) return nullptr;
  if (options.risk.kind == RiskKind::mean_variance) return "the mean-variance risk";
  if (risk.lacks_width()) return "choosing objective.smoothing";
  const bool is_smooth = options.control.is_smooth() && !traits.has_varying_bounds;
  return is_smooth ? nullptr : "a risk measure together with bounds or an L1 penalty";
}

}  // namespace

std::string rounding_notice(double residual, const std::string& errors) {
  return fmt::format(
      "rounding errors keep the residual at {:.1e}, above solver.tolerance. It counts as "
      "converged, since {}",
      residual, errors);
}

void check_options(const Options& options, const Traits& traits) {
  const char* lack = options.preset == Preset::paper ? beyond_the_paper(options, traits) : nullptr;
  if (lack == nullptr) return;
  throw InputError(
      fmt::format("solver.preset: the paper has no method for {}; use preset = \"fast\"", lack));
}

Iterate as_guess(Solution solution) {
  Iterate guess = std::move(solution.iterate);
  static_cast<Progress&>(guess) = {};
  guess.guessed_from = solution.adjoint_scale;
  return guess;
}

}  // namespace tutti::optimize
