#include "bench/peers/sample_nonlinearity.hpp"

#include <algorithm>

#include "bench/peers/sample_data.hpp"
#include "expression/state_function.hpp"

namespace tutti::bench {

SampleNonlinearity::SampleNonlinearity(const fem::NonlinearTerms& terms, Index sample,
                                       const std::vector<Index>& positions) {
  for (const fem::NonlinearTerms::Term& given : terms.terms) {
    Term& term = terms_.emplace_back();
    term.sites = given.sites;
    for (const Index node : given.sites->nodes) term.rows.push_back(positions[node]);
    for (const ensemble::NodalData& data : given.parameters) {
      Vector& values = term.parameters.emplace_back(term.rows.size());
      for (Index k = 0; k < count(values); ++k) values[k] = value_at(data, k, sample);
    }
  }
}

// The evaluator's lanes hold sites here, not samples, so the peer's terms are vectorised too.
Vector SampleNonlinearity::derivative(int order, const Vector& state) const {
  using Evaluator = expression::StateFunction::Evaluator;
  constexpr Index lanes = ensemble::lane_count;
  constexpr Index most_sites = Evaluator::most_points * lanes;
  Vector sums(state.size());
  for (const Term& term : terms_) {
    Evaluator evaluator(*term.sites->function);
    for (Index first = 0; first < count(term.rows); first += most_sites) {
      const Index size = std::min(most_sites, count(term.rows) - first);
      const Index* rows = &term.rows[first];
      for (Index k = 0; k < size; ++k) evaluator.state()[k / lanes][k % lanes] = state[rows[k]];
      for (Index p = 0; p < count(term.parameters); ++p) {
        std::copy_n(&term.parameters[p][first], size, &evaluator.parameter(p)[0][0]);
      }
      evaluator.run(ensemble::blocks_for(size), order);
      const ensemble::Lanes<double>* values = evaluator.derivative(order);
      for (Index k = 0; k < size; ++k) {
        sums[rows[k]] += term.sites->masses[first + k] * values[k / lanes][k % lanes];
      }
    }
  }
  return sums;
}

}  // namespace tutti::bench
