#pragma once

#include "expression/evaluator.hpp"

namespace tutti::fem {

enum class Entity { cell, facet };

inline const mesh::Simplices& simplices_of(const mesh::LocalMesh& mesh, Entity entity) {
  return entity == Entity::cell ? mesh.cells : mesh.facets;
}

/// The centroid of a cell or facet, or one of its nodes as seen from within.
inline expression::Anchor anchor_in(Entity entity, Index simplex,
                                    Index node = expression::Anchor::none) {
  expression::Anchor anchor{node};
  (entity == Entity::cell ? anchor.cell : anchor.facet) = simplex;
  return anchor;
}

}  // namespace tutti::fem
