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
    add_matrix(tile, mesh_.cells[c], cell, placement_.diffusion[c], cell.stiffness());
    if (placement_.reaction[c] != none) {
      add_matrix(tile, mesh_.cells[c], cell, placement_.reaction[c], mass_matrix(cell));
    }
  }
  for (const Index f : tile.facets) {
    if (placement_.robin[f] == none) continue;
    const Simplex facet(mesh_, mesh_.facets.places(f));
    add_matrix(tile, mesh_.facets[f], facet, placement_.robin[f], mass_matrix(facet));
  }
  return sums_;
}

/// Adds the matrix of a simplex, times the datum at its centroid.
void Terms::add_matrix(const Tile& tile, std::span<const Index> nodes, const Simplex& simplex,
                       Index datum, const Simplex::Matrix& matrix) {
  const ensemble::Pattern& pattern = *operators_.stiffness_pattern;
  const Index site = sums_.add_site(datum, simplex.centroid());
  const Index first = first_slot(tile.begin);
  for (Index a = 0; a < count(nodes); ++a) {
    const Index row = nodes[a];
    if (!tile.holds(row)) continue;
    sums_.add_term(first_slot(row) - first, matrix[a][a], datum, site);
    if (placement_.is_fixed(row)) continue;
    for (Index b = 0; b < count(nodes); ++b) {
      const bool stored_by_mirror = nodes[b] < row && !placement_.is_fixed(nodes[b]);
      if (b == a || matrix[a][b] == 0 || stored_by_mirror) continue;
      sums_.add_term(pattern.slots[pattern.find(row, nodes[b])] - first, matrix[a][b], datum, site);
    }
  }
}

TileSums& Terms::load(const Tile& tile, Share share) {
  sums_.reset(tile.size());
  add_integrals(tile, mesh_.cells, tile.cells, placement_.source, share);
  add_integrals(tile, mesh_.facets, tile.facets, placement_.neumann, share);
  for (Index row = tile.begin; row < tile.end; ++row) {
    const Index datum = placement_.dirichlet[row];
    if (!belongs(datum, share)) continue;
    sums_.add_term(row - tile.begin, 1, datum, sums_.add_site(datum, mesh_.points[row]));
  }
  return sums_;
}

/// For each datum, adds its nodal values times the mass matrix of the simplices that it is on.
void Terms::add_integrals(const Tile& tile, const mesh::Simplices& simplices,
                          const std::vector<Index>& listed, const std::vector<Index>& placed,
                          Share share) {
  std::vector<Index> present;
  for (const Index s : listed) {
    if (belongs(placed[s], share) && std::count(present.begin(), present.end(), placed[s]) == 0) {
      present.push_back(placed[s]);
    }
  }
  const ensemble::Pattern& graph = *operators_.observation.pattern;
  const Index first = graph.starts[tile.begin];
  for (const Index datum : present) {
    mass_.assign(graph.starts[tile.end] - first, 0);
    for (const Index s : listed) {
      if (placed[s] != datum) continue;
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

/// Adds `mass_` times the datum's nodal values, with one site for each node that takes part.
void Terms::add_row_products(const Tile& tile, Index datum) {
  const ensemble::Pattern& graph = *operators_.observation.pattern;
  const Index first = graph.starts[tile.begin];
  site_of_.resize(mesh_.points.size(), none);
  for (Index row = tile.begin; row < tile.end; ++row) {
    for (Index e = graph.starts[row]; e < graph.starts[row + 1]; ++e) {
      if (mass_[e - first] == 0) continue;
      Index& site = site_of_[graph.columns[e]];
      if (site == none) site = sums_.add_site(datum, mesh_.points[graph.columns[e]]);
      sums_.add_term(row - tile.begin, mass_[e - first], datum, site);
    }
  }
  for (Index e = first; e < graph.starts[tile.end]; ++e) site_of_[graph.columns[e]] = none;
}

TileSums& Terms::target(const Tile& tile, Share share) {
  sums_.reset(tile.size());
  const Index datum = placement_.target;
  if (!belongs(datum, share)) return sums_;
  for (Index row = tile.begin; row < tile.end; ++row) {
    if (operators_.observation.diagonal(row) == 0) continue;
    sums_.add_term(row - tile.begin, 1, datum, sums_.add_site(datum, mesh_.points[row]));
  }
  return sums_;
}

TileSums& Terms::absorption(const Tile& tile) {
  sums_.reset(tile.size());
  const auto add = [&](const mesh::Simplices& simplices, Index s, Index datum) {
    if (datum == none || !tile.holds(simplices[s][0])) return;
    const Index site = sums_.add_site(datum, Simplex(mesh_, simplices.places(s)).centroid());
    sums_.add_term(simplices[s][0] - tile.begin, 1, datum, site);
  };
  for (const Index c : tile.cells) add(mesh_.cells, c, placement_.reaction[c]);
  for (const Index f : tile.facets) add(mesh_.facets, f, placement_.robin[f]);
  return sums_;
}

}  // namespace tutti::fem
