#include "app/outcome.hpp"

#include "app/moments.hpp"
#include "app/narration.hpp"
#include "app/results.hpp"
#include "ensemble/recycler.hpp"
#include "optimize/evaluate.hpp"
#include "optimize/risk.hpp"

namespace tutti::app {
namespace {

void warn_if_infeasible(const optimize::Responder::Appraisal& control, Reporter& reporter) {
  if (control.leaves_region) {
    reporter.warn(
        "the stored control reaches beyond this problem's control region, and has no effect there");
  }
  if (control.breaks_bounds)
    reporter.warn("the stored control breaks this problem's bounds, and is used as it is");
}

void add_totals(const io::Problem& problem, const Discretisation& discrete,
                const optimize::Responder& responder, Outcome& outcome) {
  const optimize::Responder::Appraisal& control = responder.appraisal();
  const Costs costs = gather_costs(discrete, outcome.costs);
  optimize::Risk risk(problem.options.risk);
  risk = outcome.smoothing > 0 ? risk.with_width(outcome.smoothing)
                               : risk.completed(costs.values, costs.weights, control.cost);
  if (problem.options.risk.kind == optimize::RiskKind::cvar) outcome.smoothing = risk.width();
  outcome.objective = risk.value(costs.values, costs.weights) + control.cost;
  outcome.control_norm = control.norm;
  const optimize::BatchSolver::Tally& tally = responder.solver().tally();
  if (!(tally.residual <= outcome.residual)) outcome.residual = tally.residual;
  outcome.cycles += tally.cycles;
  outcome.levels = responder.solver().levels();
  if (outcome.status != optimize::Status::converged) return;
  if (!tally.is_accurate() || !std::isfinite(outcome.objective)) {
    outcome.status = optimize::Status::not_converged;
    outcome.reason = "the state equations of some samples did not reach solver.tolerance";
  } else {
    outcome.notice = tally.notice();
  }
}

}  // namespace

void save_states(const io::Problem& problem, Interval range, const ensemble::Field<double>& states,
                 Outcome& outcome) {
  for (const GlobalIndex sample : problem.saved_states) {
    if (sample < range.begin || sample >= range.end) continue;
    ensemble::NodalVector& values = outcome.saved_states[sample];
    for (Index i = 0; i < states.rows(); ++i)
      values.push_back(states.at(i, static_cast<Index>(sample - range.begin)));
  }
}

void leave_unknown(const Discretisation& discrete, Outcome& outcome) {
  outcome.objective = outcome.control_norm = std::nan("");
  outcome.costs.assign(discrete.share().size(), outcome.objective);
}

bool add_responses(const io::Problem& problem, const Discretisation& discrete,
                   const ensemble::NodalVector& control, Outcome& outcome, Run& run,
                   const std::function<bool()>& should_stop) {
  const std::vector<Interval> batches = discrete.batches(discrete.workload().batch);
  optimize::Responder responder(control, discrete.memory().options);
  NodalMoments moments(discrete.mesh().owned_nodes);
  Outcome found;
  const ensemble::Recycler recycler;
  BatchClock tell_of_batch("states", run);
  const auto append = [](const std::vector<double>& some, std::vector<double>& all) {
    all.insert(all.end(), some.begin(), some.end());
  };
  for (Index k = 0; k < count(batches); ++k) {
    if (k > 0 && should_stop && should_stop()) return false;
    fem::DiscreteProblem operators = discrete.assemble(batches[k].list());
    const std::vector<double> weights = operators.weights.to_vector();
    const optimize::Response response = responder.respond(std::move(operators));
    if (k == 0) warn_if_infeasible(responder.appraisal(), run.reporter);
    moments.add(response.state, weights);
    save_states(problem, batches[k], response.state, found);
    append(response.costs, found.costs);
    found.readings.resize(response.readings.size());
    for (Index r = 0; r < count(found.readings); ++r)
      append(response.readings[r], found.readings[r]);
    tell_of_batch(k + 1, count(batches));
  }
  moments.merge(discrete.grid().samples);
  outcome.state_mean = moments.mean();
  outcome.state_std = moments.deviation();
  outcome.costs = std::move(found.costs);
  outcome.readings = std::move(found.readings);
  outcome.saved_states = std::move(found.saved_states);
  add_totals(problem, discrete, responder, outcome);
  return true;
}

}  // namespace tutti::app
