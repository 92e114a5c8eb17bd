#pragma once

#include <vector>

#include "fem/entity.hpp"
#include "fem/shared_operators.hpp"
#include "fem/simplex.hpp"
#include "fem/tile_sums.hpp"

namespace tutti::fem {

/// Whether data is the part that all samples share, or the random part.
enum class Share { shared, random };

/// States the discrete problem on a tile as `TileSums`. Each result is good until the next call.
/// For one thread; what it is given must outlive it.
class Terms {
 public:
  Terms(const mesh::LocalMesh& mesh, const Placement& placement, const SharedOperators& operators,
        const expression::Batch& batch)
      : mesh_(mesh), placement_(placement), operators_(operators), sums_(placement.data, batch) {}

  /// A sum for each slot that the tile's rows store, from `first_slot(tile.begin)` on.
  TileSums& stiffness(const Tile& tile);
  Index first_slot(Index row) const;

  // A sum for each row.
  TileSums& load(const Tile& tile, Share share);
  TileSums& target(const Tile& tile, Share share);
  /// The spot's datum times the basis function, taken at its points, or integrated over it for the
  /// free nodes.
  TileSums& spread(const Tile& tile, const Spot& spot);
  /// A datum's values at the nodes of a spot's cells or facets.
  TileSums& nodal_values(const Tile& tile, const Spot& spot, Index datum);
  /// The reaction and Robin coefficients of the cells and facets whose first corner it is.
  TileSums& absorption(const Tile& tile);
  /// One sum: the integral of the source over those cells and of the points, or of `neumann` over
  /// those facets.
  TileSums& total_load(const Tile& tile, Entity entity);

  /// `width` sums for each of the tile's cells: the values at its centroid of the data that
  /// `list(cell, add)` hands to `add(position, datum)`.
  template <class List>
  TileSums& centroid_values(const Tile& tile, Index width, const List& list) {
    sums_.reset(width * count(tile.cells));
    for (Index k = 0; k < count(tile.cells); ++k) {
      list(tile.cells[k], [&](Index position, Index datum) {
        sums_.add_term(width * k + position, 1, datum,
                       add_centroid(datum, Entity::cell, tile.cells[k]));
      });
    }
    return sums_;
  }

  const ValueRange& range(Index datum) const { return sums_.range(datum); }

 private:
  Share share_of(Index datum) const {
    return placement_.is_random(datum) ? Share::random : Share::shared;
  }
  bool belongs(Index datum, Share share) const {
    return datum != Placement::none && placement_.is_random(datum) == (share == Share::random);
  }
  const std::vector<Index>& loads_on(Entity entity) const {
    return entity == Entity::cell ? placement_.source : placement_.neumann;
  }
  Index add_centroid(Index datum, Entity entity, Index simplex) {
    const Simplex shape(mesh_, simplices_of(mesh_, entity).places(simplex));
    return sums_.add_site(datum, shape.centroid(), anchor_in(entity, simplex));
  }
  Index add_corner(Index datum, Entity entity, Index simplex, Index node) {
    return sums_.add_site(datum, mesh_.points[node], anchor_in(entity, simplex, node));
  }
  void add_matrix(const Tile& tile, Entity entity, Index simplex, Index datum,
                  const Simplex::Matrix& matrix);
  template <class DatumOn>
  void add_integrals(const Tile& tile, Entity entity, const DatumOn& datum_on);
  void add_spread(const Tile& tile, const Spot& spot, bool loads_fixed_nodes);
  void add_integral(const Tile& tile, Entity entity, Index simplex, Index datum);
  void add_row_products(const Tile& tile, Index datum);
  template <class DatumAt, class Counts>
  void add_nodal_values(const Tile& tile, Share share, const DatumAt& datum_at, Entity entity,
                        const Counts& counts);

  const mesh::LocalMesh& mesh_;
  const Placement& placement_;
  const SharedOperators& operators_;
  TileSums sums_;
  std::vector<double> mass_;    ///< A mass matrix, on the entries of the tile's rows in the graph.
  std::vector<Index> site_of_;  ///< For each node, its site; `none` between uses.
};

}  // namespace tutti::fem
