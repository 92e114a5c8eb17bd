#include "mesh/spot.hpp"

#include <algorithm>
#include <numeric>

#include "mesh/geometry.hpp"

namespace tutti::mesh {
namespace {

/// The coarse entity that a position lies inside, by its corners in rising order.
struct Support {
  std::array<Index, 4> ids{};
  Barycentric position{};
  int corners = 0;

  Support(const std::array<Index, 4>& simplex, const Barycentric& within) {
    for (int k = 0; k < 4; ++k) ids[k] = within[k] > 0 ? simplex[k] : no_node;
    ids = sorted_nodes(ids);
    for (int k = 0; k < 4; ++k) {
      if (within[k] == 0) continue;
      position[std::find(ids.begin(), ids.end(), simplex[k]) - ids.begin()] = within[k];
      ++corners;
    }
  }
};

}  // namespace

Blend blend_of(const std::array<Index, 4>& ids, const Barycentric& position) {
  const Support support(ids, position);
  const auto sum = std::accumulate(position.begin(), position.end(), GlobalIndex{0});
  Blend blend;
  for (int k = 0; k < 4; ++k) {
    blend.nodes[k] = support.ids[k < support.corners ? k : 0];
    blend.weights[k] = static_cast<double>(support.position[k]) / static_cast<double>(sum);
  }
  return blend;
}

std::optional<Spot> find_master(std::span<const CoarsePart::Twin> twins,
                                const std::array<Index, 4>& ids, const Barycentric& position,
                                const FineNumbering& numbering) {
  if (twins.empty()) return std::nullopt;
  const Support support(ids, position);
  const auto twin = std::partition_point(
      twins.begin(), twins.end(), [&](const auto& other) { return other.image < support.ids; });
  if (twin == twins.end() || twin->image != support.ids) return std::nullopt;

  std::array<Index, 8> entities{};
  entities[(1U << support.corners) - 1] = twin->entity;
  Point point{};
  for (int k = 0; k < support.corners; ++k) {
    entities[1U << k] = twin->master[k];
    add_multiple(
        point,
        static_cast<double>(support.position[k]) / static_cast<double>(numbering.intervals()),
        twin->points[k]);
  }
  return Spot{numbering.id(entities, support.position), point,
              blend_of(twin->master, support.position)};
}

}  // namespace tutti::mesh
