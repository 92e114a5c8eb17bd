#include "multigrid/system.hpp"

namespace tutti::multigrid {

Readings::Readings(Index nodes, std::vector<ensemble::SparseVector> vectors,
                   std::vector<SampleValues> weights)
    : vectors_(std::move(vectors)), weights_(std::move(weights)), rows_(nodes, [&](auto put) {
        for (Index k = 0; k < count(vectors_); ++k) {
          const ensemble::SparseVector& c = vectors_[k];
          for (Index e = 0; e < count(c.rows); ++e) put(c.rows[e], Entry{k, c.values[e]});
        }
      }) {}

TermValues& TermValues::operator+=(const TermValues& other) {
  const auto add = [](const SampleValues& from, SampleValues& to) {
    if (to.size() == 0) to = SampleValues(from.size(), 0);
    if (from.size() > 0) to += from;
  };
  add(other.rank_one, rank_one);
  readings.resize(std::max(readings.size(), other.readings.size()));
  for (Index k = 0; k < count(other.readings); ++k) add(other.readings[k], readings[k]);
  return *this;
}

TermValues Coupling::amplitudes(const parallel::Communicator& groups,
                                TermValues projections) const {
  if (rank_one) projections.rank_one = rank_one->amplitudes(groups, projections.rank_one);
  for (Index k = 0; k < count(projections.readings); ++k) {
    projections.readings[k] = projections.readings[k] * readings->weights()[k];
  }
  return projections;
}

TermValues Coupling::zeros() const {
  const SampleValues zero(observation.factors.size(), 0);
  return {rank_one ? zero : SampleValues(),
          std::vector(readings ? readings->vectors().size() : 0, zero)};
}

}  // namespace tutti::multigrid
