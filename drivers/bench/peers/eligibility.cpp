#include "bench/peers/eligibility.hpp"

#include "optimize/risk.hpp"

namespace tutti::bench {
namespace {

std::string what_no_peer_takes(const io::Problem& problem) {
  const fem::Model& model = problem.model;
  if (problem.options.control.l1 > 0) return "it takes no L1 term";
  if (!model.sensors.empty() || !model.limits.empty()) return "it takes no sensors or limits";
  if (model.side != fem::Side::both) return "it takes no one-sided cost";
  if (model.control.lower || model.control.upper) return "it takes no bounds that vary in space";
  return "";
}

std::string what_cg_does_not_take(const io::Problem& problem) {
  if (!problem.model.actuators.empty()) return "it takes no actuators";
  if (problem.model.has_flow()) return "it takes no flow";
  if (!problem.model.is_linear()) return "it takes no nonlinear term";
  if (!problem.options.control.is_smooth()) return "it takes no bounds";
  return optimize::Risk(problem.options.risk).is_neutral() ? "" : "it minimises only the mean";
}

}  // namespace

std::string why_peer_cannot_solve(const std::string& peer, const io::Problem& problem,
                                  const Options& options) {
  if (peer == "external") return options.external.empty() ? "--external is not given" : "";
  if (peer != "muelu" && !TUTTI_HAS_SUITESPARSE) return "this build has no SuiteSparse";
  if (std::string cause = what_no_peer_takes(problem); !cause.empty()) return cause;
  if (!peer.starts_with("rol")) return what_cg_does_not_take(problem);
  if (!TUTTI_HAS_ROL) return "this build has no ROL";
  const fem::Model& model = problem.model;
  if (peer == "rol-condensed" && (model.actuators.empty() || !model.is_linear())) {
    return "it needs actuators and a linear equation";
  }
  return model.control.mass == fem::Control::Mass::lumped ? "" : "it needs a lumped mass";
}

}  // namespace tutti::bench
