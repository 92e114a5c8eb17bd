#include "data/mesh_interpolation.hpp"

#include <algorithm>
#include <array>

#include "parallel/buckets.hpp"

namespace tutti::data {
namespace {

std::vector<GlobalIndex> blended_nodes(const mesh::LocalMesh& mesh) {
  std::vector<GlobalIndex> ids;
  for (const mesh::Blend& blend : mesh.origins.points) {
    for (int k = 0; k < 4; ++k) {
      if (blend.weights[k] != 0) ids.push_back(blend.nodes[k]);
    }
  }
  return ids;
}

class NodalInterpolation final : public MeshInterpolation {
 public:
  explicit NodalInterpolation(const mesh::LocalMesh& mesh)
      : MeshInterpolation(blended_nodes(mesh)),
        mesh_(mesh),
        at_points_(count(mesh.points), [&](const auto& put) {
          for (Index point = 0; point < count(mesh.points); ++point) {
            const auto& [nodes, weights] = mesh.origins.points[point];
            for (int k = 0; k < 4; ++k) {
              if (weights[k] != 0) put(point, Weight{position_of(nodes[k]), weights[k]});
            }
          }
        }) {}

  void weigh(const mesh::Point& /*point*/, const Anchor& anchor,
             std::vector<Weight>& weights) const override {
    const std::span<const Index> corners = anchor.node != Anchor::none ? std::span(&anchor.node, 1)
                                           : anchor.cell != Anchor::none
                                               ? mesh_.cells.places(anchor.cell)
                                               : mesh_.facets.places(anchor.facet);
    for (const Index corner : corners) {
      for (const Weight& weight : at_points_[corner]) {
        weights.push_back({weight.value, weight.factor / count(corners)});
      }
    }
  }

 private:
  const mesh::LocalMesh& mesh_;
  Buckets<Weight> at_points_;
};

/// For each facet, the one or two cells that have all its corners.
Buckets<Index> cells_beside_facets(const mesh::LocalMesh& mesh) {
  const Buckets<Index> facets_at(count(mesh.points), [&](const auto& put) {
    for (Index f = 0; f < mesh.facets.size(); ++f) put(mesh.facets.places(f)[0], f);
  });
  return {mesh.facets.size(), [&](const auto& put) {
            for (Index c = 0; c < mesh.cells.size(); ++c) {
              const auto corners = mesh.cells.places(c);
              const auto is_corner = [&](Index point) {
                return std::find(corners.begin(), corners.end(), point) != corners.end();
              };
              for (const Index corner : corners) {
                for (const Index f : facets_at[corner]) {
                  const auto of_facet = mesh.facets.places(f);
                  if (std::all_of(of_facet.begin(), of_facet.end(), is_corner)) put(f, c);
                }
              }
            }
          }};
}

class CellInterpolation final : public MeshInterpolation {
 public:
  CellInterpolation(const mesh::LocalMesh& mesh, const std::vector<GlobalIndex>& origins)
      : MeshInterpolation(origins), beside_(cells_beside_facets(mesh)) {
    positions_.reserve(origins.size());
    for (const GlobalIndex id : origins) positions_.push_back(position_of(id));
  }

  void weigh(const mesh::Point& /*point*/, const Anchor& anchor,
             std::vector<Weight>& weights) const override {
    const std::span<const Index> cells =
        anchor.cell != Anchor::none ? std::span(&anchor.cell, 1) : beside_[anchor.facet];
    for (const Index cell : cells) weights.push_back({positions_[cell], 1.0 / count(cells)});
  }
  bool jumps_between_cells() const override { return true; }

 private:
  Buckets<Index> beside_;
  std::vector<Index> positions_;  ///< For each local cell.
};

}  // namespace

MeshInterpolation::MeshInterpolation(std::vector<GlobalIndex> ids) {
  std::sort(ids.begin(), ids.end());
  ids_.assign(ids.begin(), std::unique(ids.begin(), ids.end()));
}

Index MeshInterpolation::position_of(GlobalIndex id) const {
  return static_cast<Index>(std::lower_bound(ids_.begin(), ids_.end(), id) - ids_.begin());
}

std::shared_ptr<const MeshInterpolation> MeshInterpolations::of(Entity entity) {
  std::shared_ptr<const MeshInterpolation>& made = made_[entity];
  if (made) return made;
  if (entity == Entity::node) return made = std::make_shared<NodalInterpolation>(mesh_);
  const mesh::Origins& origins = mesh_.origins;
  return made = std::make_shared<CellInterpolation>(
             mesh_, entity == Entity::cell ? origins.cells : origins.elements);
}

}  // namespace tutti::data
