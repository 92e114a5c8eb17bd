#pragma once

#include <string>
#include <vector>

#include "fem/model.hpp"
#include "parallel/node_map.hpp"

namespace tutti::fem {

/// A coefficient, and the values that it may take.
struct Datum {
  enum class Range { positive, not_negative, finite };

  Coefficient coefficient;
  Range range = Range::finite;
  bool jumps = coefficient.jumps_between_cells();
};

/// What a model says of each cell, facet and node, once its selectors are applied in order.
struct Placement {
  /// In place of an index into `data`: the term is absent, or zero.
  static constexpr Index none = -1;

  /// Collective over all ranks of the grid. Throws InputError on all of them.
  Placement(const Model& model, const mesh::LocalMesh& mesh, const parallel::NodeMap& nodes);

  std::vector<Datum> data;
  // For each cell.
  std::vector<Index> diffusion;
  std::vector<Index> reaction;
  std::vector<Index> source;
  std::vector<bool> observed;
  // For each facet.
  std::vector<Index> robin;
  std::vector<Index> neumann;
  /// For each local node. It is fixed unless this is `none`.
  std::vector<Index> dirichlet;
  Index target = none;

  Control control;
  std::vector<bool> controlled;  ///< For each cell, or each facet of a boundary control.

  std::vector<std::string> notices;  ///< What may not be meant. The same on all ranks.

  bool is_fixed(Index node) const { return dirichlet[node] != none; }
  bool is_random(Index datum) const { return datum != none && data[datum].coefficient.is_random(); }
  bool any_random(const std::vector<Index>& placed) const;

 private:
  Index add(const Coefficient& coefficient, Datum::Range range);
  Index add_unless_zero(const Coefficient& coefficient, Datum::Range range);
  void place_regions(const Model& model, const mesh::LocalMesh& mesh, const parallel::Grid& grid);
  void place_boundaries(const Model& model, const mesh::LocalMesh& mesh,
                        const parallel::NodeMap& nodes);
};

}  // namespace tutti::fem
