#include "random/karhunen_loeve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "mesh/geometry.hpp"
#include "parallel/collective_errors.hpp"
#include "random/modes.hpp"
#include "tutti/errors.hpp"

namespace tutti::random {
namespace {

struct Solution {
  Centres centres;
  Orbits orbits;
  Expansion expansion;
};

/// One rank holds the dense matrix, and all get the very same numbers.
Solution solve(const Field& field, int terms, const StretchedDomain& domain,
               const parallel::Communicator& ranks) {
  const Centres centres = choose_centres(field, terms, domain);
  Solution solution{centres, {centres.rule, domain.summary()}, {}};
  parallel::fail_together(ranks, [&] {
    if (ranks.rank() != 0) return;
    solution.expansion = expand(field, terms, centres, solution.orbits, domain.summary());
  });
  ranks.broadcast(solution.expansion.eigenvalues);
  ranks.broadcast(solution.expansion.ingredients);
  ranks.broadcast(solution.expansion.parities);
  ranks.broadcast(solution.expansion.columns);
  return solution;
}

void truncate(Expansion& expansion, int terms) {
  std::erase_if(expansion.ingredients, [&](const Ingredient& part) { return part.mode >= terms; });
  expansion.eigenvalues.resize(terms);
}

[[noreturn]] void refuse_energy(const Field& field, const std::string& cause) {
  throw InputError(fmt::format(
      "energy = {} is out of reach: {}. Lower it, give terms instead, or leave both out to keep "
      "the whole field",
      field.energy, cause));
}

Solution solve_for_energy(const Field& field, const StretchedDomain& domain,
                          const parallel::Communicator& ranks) {
  const double measure = domain.summary().measure;
  const double fewest = fewest_terms(field, domain.summary().dimension, measure);
  if (fewest > Field::most_terms) {
    refuse_energy(field, fmt::format("it needs at least {:.4g} terms, and a field has at most {}",
                                     std::floor(fewest), Field::most_terms));
  }
  for (int terms = static_cast<int>(1.4 * fewest) + 24;; terms *= 2) {
    terms = std::min(terms, Field::most_terms);
    Solution solution = solve(field, terms, domain, ranks);
    double kept = 0;
    for (int k = 0; k < terms; ++k) {
      kept += solution.expansion.eigenvalues[k] / measure;
      if (kept < field.energy) continue;
      truncate(solution.expansion, k + 1);
      return solution;
    }
    if (solution.expansion.eigenvalues.back() == 0) {
      refuse_energy(field, "the variance that is left is lost in rounding");
    }
    if (terms == Field::most_terms) {
      refuse_energy(field,
                    fmt::format("a field has at most {} terms, which keep {:.6}", terms, kept));
    }
  }
}

}  // namespace

KarhunenLoeve::KarhunenLoeve(const Field& field, const mesh::MeshSource& source,
                             const parallel::Communicator& ranks) {
  const StretchedDomain domain(source, field.length);
  stretch_ = domain.factors();
  auto [centres, orbits, expansion] = field.terms > 0 ? solve(field, field.terms, domain, ranks)
                                                      : solve_for_energy(field, domain, ranks);
  eigenvalues_ = expansion.eigenvalues;
  const double sum = std::accumulate(eigenvalues_.begin(), eigenvalues_.end(), 0.0);
  energy_ = std::min(1.0, sum / domain.summary().measure);
  for (double& eigenvalue : eigenvalues_) eigenvalue *= field.variance / domain.growth();
  for (Ingredient& part : expansion.ingredients) part.amount *= std::sqrt(field.variance);
  modes_ = std::make_shared<Modes>(field, centres, orbits, expansion, domain.summary(), ranks);
}

void KarhunenLoeve::modes(std::span<const mesh::Point> points, std::span<double> out) const {
  std::vector<mesh::Point> stretched(points.begin(), points.end());
  for (mesh::Point& point : stretched) point = mesh::scaled(point, stretch_);
  modes_->evaluate(stretched, out);
}

}  // namespace tutti::random
