#include "fem/terms.hpp"

#include <algorithm>

namespace tutti::fem {
namespace {

constexpr Index none = Placement::none;

Simplex::Matrix mass_matrix(const Simplex& simplex) {
  const double m = simplex.mass();
  return {{{2 * m, m, m, m}, {m, 2 * m, m, m}, {m, m, 2 * m, m}, {m, m, m, 2 * m}}};
}

}  // namespace

Index Terms::first_slot(Index row) const {
  const ensemble::Pattern& pattern = *operators_.stiffness_pattern;
  return row < pattern.rows() ? pattern.slots[pattern.starts[row]] : pattern.slot_count;
}

TileSums& Terms::stiffness(const Tile& tile) {
  sums_.reset(first_slot(tile.end) - first_slot(tile.begin));
  for (const Index c : tile.cells) {
    const Simplex cell(mesh_, mesh_.cells.places(c));
    if (placement_.diffusion[c] != none) {
      add_matrix(tile, Entity::cell, c, placement_.diffusion[c], cell.stiffness());
    }
    if (placement_.reaction[c] != none) {
      add_matrix(tile, Entity::cell, c, placement_.reaction[c], mass_matrix(cell));
    }
  }
  for (const Index f : tile.facets) {
    if (placement_.robin[f] == none) continue;
    const Simplex facet(mesh_, mesh_.facets.places(f));
    add_matrix(tile, Entity::facet, f, placement_.robin[f], mass_matrix(facet));
  }
  return sums_;
}

/// Adds the matrix of a simplex, times the datum at its centroid.
void Terms::add_matrix(const Tile& tile, Entity entity, Index simplex, Index datum,
                       const Simplex::Matrix& matrix) {
  const ensemble::Pattern& pattern = *operators_.stiffness_pattern;
  const std::span<const Index> nodes = simplices_of(mesh_, entity)[simplex];
  const Index site = add_centroid(datum, entity, simplex);
  const Index first = first_slot(tile.begin);
  for (Index a = 0; a < count(nodes); ++a) {
    const Index row = nodes[a];
    if (!tile.holds(row)) continue;
    sums_.add_term(first_slot(row) - first, matrix[a][a], datum, site);
    if (placement_.is_fixed(row)) continue;
    for (Index b = 0; b < count(nodes); ++b) {
      const bool stored_by_mirror =
          !placement_.has_flow && nodes[b] < row && !placement_.is_fixed(nodes[b]);
      if (b == a || matrix[a][b] == 0 || stored_by_mirror) continue;
      sums_.add_term(pattern.slots[pattern.find(row, nodes[b])] - first, matrix[a][b], datum, site);
    }
  }
}

/// Adds to each row the value of `datum_at(row)` at its node. That of a datum that jumps is its
/// mean, by measure, over the cells or facets around the node for which `counts` holds.
template <class DatumAt, class Counts>
void Terms::add_nodal_values(const Tile& tile, Share share, const DatumAt& datum_at, Entity entity,
                             const Counts& counts) {
  const mesh::Simplices& simplices = simplices_of(mesh_, entity);
  std::vector<double> around;  // Empty unless a datum jumps.
  for (Index row = tile.begin; row < tile.end; ++row) {
    const Index datum = datum_at(row);
    if (!belongs(datum, share)) continue;
    if (placement_.data[datum].jumps) {
      around.resize(tile.size());
    } else {
      sums_.add_term(row - tile.begin, 1, datum, sums_.add_site(datum, mesh_.points[row], {row}));
    }
  }
  if (around.empty()) return;
  const auto for_each_corner = [&](const auto& use) {
    for (const Index c : tile.simplices(entity)) {
      for (const Index row : simplices[c]) {
        const Index datum = tile.holds(row) && counts(c) ? datum_at(row) : none;
        if (!belongs(datum, share) || !placement_.data[datum].jumps) continue;
        const double measure = Simplex(mesh_, simplices.places(c)).measure();
        if (measure > 0) use(c, row, measure);
      }
    }
  };
  for_each_corner([&](Index, Index row, double measure) { around[row - tile.begin] += measure; });
  for_each_corner([&](Index c, Index row, double measure) {
    sums_.add_term(row - tile.begin, measure / around[row - tile.begin], datum_at(row),
                   add_corner(datum_at(row), entity, c, row));
  });
}

TileSums& Terms::load(const Tile& tile, Share share) {
  sums_.reset(tile.size());
  for (const Entity entity : {Entity::cell, Entity::facet}) {
    const std::vector<Index>& placed = loads_on(entity);
    add_integrals(tile, entity,
                  [&](Index s) { return belongs(placed[s], share) ? placed[s] : none; });
  }
  for (const Spot& spot : placement_.points) {
    if (belongs(spot.datum, share)) add_spread(tile, spot, false);
  }
  add_nodal_values(
      tile, share, [&](Index row) { return placement_.dirichlet[row]; }, Entity::cell,
      [](Index) { return true; });
  return sums_;
}

/// For each datum, adds its nodal values times the mass matrix of the simplices that it is on.
template <class DatumOn>
void Terms::add_integrals(const Tile& tile, Entity entity, const DatumOn& datum_on) {
  const mesh::Simplices& simplices = simplices_of(mesh_, entity);
  const std::vector<Index>& listed = tile.simplices(entity);
  std::vector<Index> present;
  for (const Index s : listed) {
    const Index datum = datum_on(s);
    if (datum == none) continue;
    if (placement_.data[datum].jumps) {
      add_integral(tile, entity, s, datum);
    } else if (std::count(present.begin(), present.end(), datum) == 0) {
      present.push_back(datum);
    }
  }
  const ensemble::Pattern& graph = *operators_.observation.pattern;
  const Index first = graph.starts[tile.begin];
  for (const Index datum : present) {
    mass_.assign(graph.starts[tile.end] - first, 0);
    for (const Index s : listed) {
      if (datum_on(s) != datum) continue;
      const double mass = Simplex(mesh_, simplices.places(s)).mass();
      for (const Index& row : simplices[s]) {
        if (!tile.holds(row) || placement_.is_fixed(row)) continue;
        // A cell that spans a whole period has one node at two corners.
        for (const Index& column : simplices[s]) {
          mass_[graph.find(row, column) - first] += &row == &column ? 2 * mass : mass;
        }
      }
    }
    add_row_products(tile, datum);
  }
}

/// The same for one simplex, with values of its own at its corners, so that a jump stays sharp.
void Terms::add_integral(const Tile& tile, Entity entity, Index simplex, Index datum) {
  const mesh::Simplices& simplices = simplices_of(mesh_, entity);
  const std::span<const Index> nodes = simplices[simplex];
  const auto is_loaded = [&](Index row) { return tile.holds(row) && !placement_.is_fixed(row); };
  if (std::none_of(nodes.begin(), nodes.end(), is_loaded)) return;
  const Simplex::Matrix matrix = mass_matrix(Simplex(mesh_, simplices.places(simplex)));
  for (Index b = 0; b < count(nodes); ++b) {
    const Index site = add_corner(datum, entity, simplex, nodes[b]);
    for (Index a = 0; a < count(nodes); ++a) {
      if (is_loaded(nodes[a])) sums_.add_term(nodes[a] - tile.begin, matrix[a][b], datum, site);
    }
  }
}

/// Adds `mass_` times the datum's nodal values, with one site for each node that takes part.
void Terms::add_row_products(const Tile& tile, Index datum) {
  const ensemble::Pattern& graph = *operators_.observation.pattern;
  const Index first = graph.starts[tile.begin];
  site_of_.resize(mesh_.points.size(), none);
  for (Index row = tile.begin; row < tile.end; ++row) {
    for (Index e = graph.starts[row]; e < graph.starts[row + 1]; ++e) {
      if (mass_[e - first] == 0) continue;
      Index& site = site_of_[graph.columns[e]];
      if (site == none)
        site = sums_.add_site(datum, mesh_.points[graph.columns[e]], {graph.columns[e]});
      sums_.add_term(row - tile.begin, mass_[e - first], datum, site);
    }
  }
  for (Index e = first; e < graph.starts[tile.end]; ++e) site_of_[graph.columns[e]] = none;
}

TileSums& Terms::target(const Tile& tile, Share share) {
  const Spot& observed = placement_.observed;
  if (belongs(observed.datum, share)) return nodal_values(tile, observed, observed.datum);
  sums_.reset(tile.size());
  return sums_;
}

TileSums& Terms::nodal_values(const Tile& tile, const Spot& spot, Index datum) {
  sums_.reset(tile.size());
  std::vector<Index> data(tile.size(), none);
  for (const Index s : tile.simplices(spot.entity)) {
    for (const Index row : simplices_of(mesh_, spot.entity)[s]) {
      if (spot.picked[s] && tile.holds(row)) data[row - tile.begin] = datum;
    }
  }
  add_nodal_values(
      tile, share_of(datum), [&](Index row) { return data[row - tile.begin]; }, spot.entity,
      [&](Index s) { return spot.picked[s]; });
  return sums_;
}

void Terms::add_spread(const Tile& tile, const Spot& spot, bool loads_fixed_nodes) {
  for (const PointShare& share : spot.shares) {
    if (!tile.holds(share.node) || (placement_.is_fixed(share.node) && !loads_fixed_nodes))
      continue;
    sums_.add_term(share.node - tile.begin, share.weight, spot.datum,
                   sums_.add_site(spot.datum, share.point, anchor_in(Entity::cell, share.cell)));
  }
  if (spot.is_points) return;
  add_integrals(tile, spot.entity, [&](Index s) { return spot.picked[s] ? spot.datum : none; });
}

TileSums& Terms::spread(const Tile& tile, const Spot& spot) {
  sums_.reset(tile.size());
  add_spread(tile, spot, true);
  return sums_;
}

TileSums& Terms::absorption(const Tile& tile) {
  sums_.reset(tile.size());
  const auto add = [&](Entity entity, Index s, Index datum) {
    const Index row = simplices_of(mesh_, entity)[s][0];
    if (datum == none || !tile.holds(row)) return;
    sums_.add_term(row - tile.begin, 1, datum, add_centroid(datum, entity, s));
  };
  for (const Index c : tile.cells) add(Entity::cell, c, placement_.reaction[c]);
  for (const Index f : tile.facets) add(Entity::facet, f, placement_.robin[f]);
  return sums_;
}

TileSums& Terms::total_load(const Tile& tile, Entity entity) {
  sums_.reset(1);
  for (const Spot& spot : placement_.points) {
    for (const PointShare& share : spot.shares) {
      if (entity != Entity::cell || !tile.holds(share.node)) continue;
      sums_.add_term(0, share.weight, spot.datum,
                     sums_.add_site(spot.datum, share.point, anchor_in(Entity::cell, share.cell)));
    }
  }
  const mesh::Simplices& simplices = simplices_of(mesh_, entity);
  for (const Index s : tile.simplices(entity)) {
    const Index datum = loads_on(entity)[s];
    if (datum == none || !tile.holds(simplices[s][0])) continue;
    const double share = Simplex(mesh_, simplices.places(s)).measure() / simplices.corners;
    for (const Index node : simplices[s]) {
      sums_.add_term(0, share, datum, add_corner(datum, entity, s, node));
    }
  }
  return sums_;
}

}  // namespace tutti::fem
