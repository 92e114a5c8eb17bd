#pragma once

#include <map>
#include <memory>
#include <vector>

#include "data/interpolation.hpp"

namespace tutti::data {

/// What the values on an unrefined mesh belong to. An element is a cell of the mesh file, before it
/// is split into simplices.
enum class Entity { node, cell, element };

/// Values at nodes are linear on each unrefined cell. Those of cells are constant on it, and a
/// facet has the mean of the cells beside it.
class MeshInterpolation : public Interpolation {
 public:
  /// The entities whose values this rank needs, rising. Weights refer to positions among them.
  const std::vector<GlobalIndex>& ids() const { return ids_; }

 protected:
  /// `ids` may be in any order, with repeats.
  explicit MeshInterpolation(std::vector<GlobalIndex> ids);
  Index position_of(GlobalIndex id) const;

 private:
  std::vector<GlobalIndex> ids_;
};

/// Makes each kind when it is first wanted, so that all arrays of a kind share it.
class MeshInterpolations {
 public:
  /// `mesh` must have its origins, and outlive the interpolations.
  explicit MeshInterpolations(const mesh::LocalMesh& mesh) : mesh_(mesh) {}

  std::shared_ptr<const MeshInterpolation> of(Entity entity);

 private:
  const mesh::LocalMesh& mesh_;
  std::map<Entity, std::shared_ptr<const MeshInterpolation>> made_;
};

}  // namespace tutti::data
