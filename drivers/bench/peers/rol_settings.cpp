#include "bench/peers/rol_settings.hpp"

#include <Teuchos_XMLParameterListCoreHelpers.hpp>

namespace tutti::bench {

namespace {

constexpr const char* widest_smoothing_key = "tutti: widest smoothing";
constexpr const char* smoothing_ratio_key = "tutti: smoothing ratio";

}  // namespace

Teuchos::ParameterList rol_settings(ProblemKind kind, const std::string& file) {
  const bool is_bounded_quadratic = kind.is_bounded && kind.is_quadratic;
  // A secant model soon knows the whole Hessian of a few actuators, and its many steps are cheap
  // unless each needs Newton's method for the states.
  const bool has_small_hessian = kind.is_linear && kind.actuators > 0 && kind.actuators <= 16;
  Teuchos::ParameterList list;
  list.set(widest_smoothing_key, kind.actuators > 0 && !has_small_hessian ? 1.0 : 0.0)
      .set(smoothing_ratio_key, 10.0)
      .set(stage_reduction_key, 0.1);
  // The error of the control ends the run. These only stop one that is getting nowhere.
  list.sublist("Status Test")
      .set("Gradient Tolerance", 0.0)
      .set("Step Tolerance", 1e-14)
      .set("Iteration Limit", 1000);
  list.sublist("General")
      .sublist("Krylov")
      .set("Iteration Limit", 500)
      .set("Absolute Tolerance", 1e30)
      .set("Relative Tolerance", is_bounded_quadratic ? 1e-1 : 3e-2);
  // Where a product with the Hessian costs as much as a gradient, a secant model finds the active
  // set in half the solves. In a risk's tail such products are cheap, and Newton's method wins.
  list.sublist("General")
      .sublist("Secant")
      .set("Use as Hessian", is_bounded_quadratic || has_small_hessian)
      .set("Maximum Storage", 50);
  Teuchos::ParameterList& region = list.sublist("Step").sublist("Trust Region");
  region.set("Subproblem Solver", "Truncated CG").set("Initial Radius", 1e6);
  // The last steps gain less than the objective's rounding error, and must not be rejected.
  region.set("Safeguard Size", 1e4);
  if (!is_bounded_quadratic) {
    region.sublist("Lin-More").sublist("Cauchy Point").set("Maximum Number of Expansion Steps", 0);
  }
  if (!file.empty()) Teuchos::updateParametersFromXmlFile(file, Teuchos::ptr(&list));
  return list;
}

std::vector<double> smoothing_stages(const Teuchos::ParameterList& list, double smoothing,
                                     double cost) {
  const double widest = list.get<double>(widest_smoothing_key) * cost;
  const double ratio = list.get<double>(smoothing_ratio_key);
  std::vector<double> stages{smoothing};
  while (smoothing > 0 && ratio > 1 && ratio * stages.front() <= widest) {
    stages.insert(stages.begin(), ratio * stages.front());
  }
  return stages;
}

}  // namespace tutti::bench
