#include "random/modes.hpp"

#include <algorithm>

namespace tutti::random {

Modes::Modes(const Field& field, const Centres& centres, const Orbits& orbits,
             const Expansion& expansion, const mesh::MeshSummary& domain,
             const parallel::Communicator& ranks)
    : sums_(field, centres, orbits, expansion), terms_(expansion.eigenvalues.size()) {
  const double step = centres.spacing / (domain.dimension == 3 ? 1.5 : 3);
  Lattice lattice(domain, centres.rule.points, step, centres.spacing);
  if (count(lattice.nodes()) >= domain.cells) return;
  lattice_ = std::move(lattice);
  table_ = tabulate(ranks);
}

std::vector<double> Modes::tabulate(const parallel::Communicator& ranks) const {
  constexpr GlobalIndex batch = 192;
  const std::span<const mesh::Point> nodes = lattice_.nodes();
  const Interval share = even_share((count(nodes) + batch - 1) / batch, ranks.rank(), ranks.size());
  const auto start = [&](GlobalIndex b) { return std::min<GlobalIndex>(b * batch, count(nodes)); };
  std::vector<double> rows((start(share.end) - start(share.begin)) * terms_);
#pragma omp parallel for schedule(dynamic)
  for (GlobalIndex b = share.begin; b < share.end; ++b) {
    sums_.evaluate(nodes.subspan(start(b), start(b + 1) - start(b)),
                   std::span(rows).subspan((start(b) - start(share.begin)) * terms_));
  }
  return ranks.all_gather(rows);
}

void Modes::evaluate(std::span<const mesh::Point> points, std::span<double> out) const {
  const auto interpolate = [&](std::size_t i) {
    return lattice_.interpolate(points[i], table_, out.subspan(i * terms_, terms_));
  };
  for (std::size_t first = 0; first < points.size();) {
    std::size_t end = first;
    while (end < points.size() && !interpolate(end)) ++end;
    if (end > first) {
      sums_.evaluate(points.subspan(first, end - first), out.subspan(first * terms_));
    }
    first = end + 1;
  }
}

}  // namespace tutti::random
