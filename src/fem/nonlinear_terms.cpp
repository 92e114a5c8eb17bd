#include "fem/nonlinear_terms.hpp"

#include <fmt/core.h>

#include <cmath>

#include "ensemble/algebra.hpp"
#include "ensemble/loops.hpp"
#include "expression/state_function.hpp"
#include "fem/tile_sums.hpp"

namespace tutti::fem {
namespace {

using TermEvaluator = expression::StateFunction::Evaluator;

/// Evaluates a term at `size` of its sites from `first` on.
void evaluate(const NonlinearTerms::Term& term, const ensemble::Field<double>& state, Index block,
              Index first, Index size, int derivatives, TermEvaluator& evaluator) {
  for (Index k = 0; k < size; ++k) {
    evaluator.state()[k] = state[block][term.sites->nodes[first + k]];
    for (Index p = 0; p < count(term.parameters); ++p) {
      evaluator.parameter(p)[k] = term.parameters[p](block, first + k);
    }
  }
  evaluator.run(size, derivatives);
}

}  // namespace

void NonlinearTerms::add_to(const ensemble::Field<double>& state, double factor,
                            std::span<ensemble::Field<double>> sums) const {
  for (const Term& term : terms) {
    const Sites& sites = *term.sites;
    ensemble::for_each_chunk(state.blocks(), count(sites.nodes), [&](const ensemble::Chunk chunk) {
      TermEvaluator evaluator(*sites.function);
      for (Index first = chunk.begin; first < chunk.end; first += TermEvaluator::most_points) {
        const Index size = std::min(TermEvaluator::most_points, chunk.end - first);
        evaluate(term, state, chunk.block, first, size, count(sums) - 1, evaluator);
        for (int order = 0; order < count(sums); ++order) {
          for (Index k = 0; k < size; ++k) {
            sums[order][chunk.block][sites.nodes[first + k]] +=
                factor * sites.masses[first + k] * evaluator.derivative(order)[k];
          }
        }
      }
    });
  }
}

NonlinearTerms NonlinearTerms::select(std::span<const Index> chosen) const {
  NonlinearTerms part;
  for (const Term& term : terms) {
    part.terms.push_back({term.sites, {}});
    for (const ensemble::NodalData& data : term.parameters) {
      part.terms.back().parameters.push_back(ensemble::gather(data, chosen));
    }
  }
  for (const Index j : chosen) part.samples.push_back(samples[j]);
  return part;
}

NonlinearTerms::Fault NonlinearTerms::find_fault(const ensemble::Field<double>& before,
                                                 const ensemble::Field<double>& state,
                                                 Index sample) const {
  const Index block = sample / ensemble::lane_count;
  const Index lane = sample % ensemble::lane_count;
  Fault worst;
  for (const Term& term : terms) {
    const Sites& sites = *term.sites;
    TermEvaluator evaluator(*sites.function);
    for (Index k = 0; k < count(sites.nodes); ++k) {
      evaluate(term, before, block, k, 1, 0, evaluator);
      const double earlier = evaluator.derivative(0)[0][lane];
      evaluate(term, state, block, k, 1, 1, evaluator);
      const double y = state.at(sites.nodes[k], sample);
      const double step = y - before.at(sites.nodes[k], sample);
      const double value = evaluator.derivative(0)[0][lane];
      const double slope = evaluator.derivative(1)[0][lane];
      const bool is_finite = std::isfinite(value) && std::isfinite(slope);
      const double fall = -std::min(slope, step == 0 ? slope : (value - earlier) / step);
      const double gravity = is_finite ? fall : std::numeric_limits<double>::infinity();
      if (!(gravity > worst.gravity)) continue;
      const char* cause = is_finite              ? "must not decrease with the state, but does"
                          : std::isfinite(value) ? "must have a finite slope, but has not"
                                                 : "must be finite, but is not";
      worst = {gravity,
               fmt::format("{}: {} at state = {:g}, which the solve needs at {} in sample {}.",
                           sites.function->label(), cause, y, describe(sites.points[k]),
                           samples[sample])};
    }
  }
  return worst;
}

}  // namespace tutti::fem
