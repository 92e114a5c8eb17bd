#pragma once

#include <vector>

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
  /// The reaction and Robin coefficients of the cells and facets whose first corner it is.
  TileSums& absorption(const Tile& tile);

 private:
  bool belongs(Index datum, Share share) const {
    return datum != Placement::none && placement_.is_random(datum) == (share == Share::random);
  }
  void add_matrix(const Tile& tile, std::span<const Index> nodes, const Simplex& simplex,
                  Index datum, const Simplex::Matrix& matrix);
  void add_integrals(const Tile& tile, const mesh::Simplices& simplices,
                     const std::vector<Index>& listed, const std::vector<Index>& placed,
                     Share share);
  void add_row_products(const Tile& tile, Index datum);

  const mesh::LocalMesh& mesh_;
  const Placement& placement_;
  const SharedOperators& operators_;
  TileSums sums_;
  std::vector<double> mass_;    ///< A mass matrix, on the entries of the tile's rows in the graph.
  std::vector<Index> site_of_;  ///< For each node, its site; `none` between uses.
};

}  // namespace tutti::fem
