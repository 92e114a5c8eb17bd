// All nodes are ranked. A face is cut along the diagonal from its first corner, which the cells on
// both sides agree on, and a solid into the cones from its first corner over the other faces.

#include "mesh/polytopes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "mesh/geometry.hpp"
#include "mesh/topology.hpp"
#include "mesh/unlisted_pairs.hpp"

namespace tutti::mesh {
namespace {

/// The corners around a face. A triangle repeats its last.
using Face = std::array<Index, 4>;

std::span<const Face> faces_of_solid(int corners) {
  static constexpr std::array<Face, 5> pyramid{
      {{0, 1, 2, 3}, {0, 1, 4, 4}, {1, 2, 4, 4}, {2, 3, 4, 4}, {3, 0, 4, 4}}};
  static constexpr std::array<Face, 5> prism{
      {{0, 1, 2, 2}, {3, 4, 5, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}};
  static constexpr std::array<Face, 6> hexahedron{
      {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};
  if (corners == 8) return hexahedron;
  return corners == 6 ? prism : pyramid;
}

/// Calls `visit(index, nodes)` for each element.
template <class Visit>
void for_each_element(const Polytopes& elements, Visit visit) {
  std::span<const Index> left = elements.nodes;
  for (Index k = 0; k < count(elements.corners); ++k) {
    visit(k, left.first(elements.corners[k]));
    left = left.subspan(elements.corners[k]);
  }
}

template <class Visit>
void for_each_face(std::span<const Index> solid, Visit visit) {
  for (const auto& [a, b, c, d] : faces_of_solid(count(solid))) {
    visit(Face{solid[a], solid[b], solid[c], solid[d]});
  }
}

/// For each node, the first that it may repeat. To take too many for repeats does no harm.
std::vector<Index> periodic_classes(const Listing& listing) {
  DisjointSets sets(count(listing.points));
  for (const NodePair& pair : listing.pairs) sets.join(pair.image, pair.master);
  for (const Transform& transform : listing.bare_transforms) {
    const std::vector<Index> originals = find_originals(listing.points, transform);
    for (Index node = 0; node < count(originals); ++node) {
      if (originals[node] >= 0) sets.join(node, originals[node]);
    }
  }
  return sets.lowest_of_each();
}

class Splitter {
 public:
  Splitter(const Listing& listing, const Polytopes& solids)
      : points_(listing.points), masters_(periodic_classes(listing)), is_blunt_(points_.size()) {
    for_each_element(solids, [&](Index, std::span<const Index> solid) {
      if (solid.size() > 4) for_each_face(solid, [&](const Face& face) { mark_blunt(face); });
    });
  }

  /// Appends the corners of the simplices. An element may repeat nodes, as a hexahedron that stands
  /// for a prism does; one that is left with no extent gives a simplex of zero size.
  void split(std::span<const Index> element, bool is_cell, Simplices& output) const {
    const std::size_t before = output.nodes.size();
    if (count(element) > output.corners && output.corners == 3) {
      const Face face = from_first({element[0], element[1], element[2], element[3]});
      add_cones(is_cell ? best_diagonal(face) : face, {}, output);
    } else if (count(element) > output.corners) {
      const Index apex = *first_of(element);
      for_each_face(element, [&](const Face& face) {
        if (std::count(face.begin(), face.end(), apex) > 0) return;
        add_cones(from_first(face), {&apex, 1}, output);
      });
    }
    if (output.nodes.size() > before) return;
    const bool is_simplex = count(element) == output.corners;
    for (int k = 0; k < output.corners; ++k) output.nodes.push_back(element[is_simplex ? k : 0]);
  }

 private:
  /// Inside a quadrilateral, from 0 to 2 pi.
  double angle(const Face& face, int corner) const {
    const auto arm = [&](int from, int to) {
      return difference(points_[face[to % 4]], points_[face[from % 4]]);
    };
    const Point normal = cross(arm(0, 2), arm(1, 3));
    const Point next = arm(corner, corner + 1);
    const Point previous = arm(corner, corner + 3);
    const double turn =
        std::atan2(dot(cross(next, previous), normal), dot(next, previous) * norm(normal));
    return turn < 0 ? turn + 2 * std::numbers::pi : turn;
  }

  /// A diagonal that passed such a corner by would leave a flat or inverted triangle there.
  void mark_blunt(const Face& face) {
    for (int k = 0; k < 4 && face[2] != face[3]; ++k) {
      if (angle(face, k) > 0.85 * std::numbers::pi) is_blunt_[masters_[face[k]]] = true;
    }
  }

  /// Ranks by height along a direction that no grid follows, so that a block of hexahedra is cut
  /// the same way throughout, however it is numbered.
  std::span<const Index>::iterator first_of(std::span<const Index> nodes) const {
    const auto rank = [&](Index node) {
      constexpr Point up{1, std::numbers::ln2, std::numbers::inv_pi};
      const Index master = masters_[node];
      return std::tuple(!is_blunt_[master], dot(points_[master], up), master,
                        dot(points_[node], up), node);
    };
    return std::min_element(nodes.begin(), nodes.end(),
                            [&](Index a, Index b) { return rank(a) < rank(b); });
  }

  Face from_first(Face face) const {
    const std::span<const Index> nodes = face;
    std::rotate(face.begin(), face.begin() + (first_of(nodes) - nodes.begin()), face.end());
    return face;
  }

  /// No neighbour shares the diagonal of a plane cell, so it is free to be Delaunay's.
  Face best_diagonal(const Face& face) const {
    const bool is_worse = angle(face, 1) + angle(face, 3) > std::numbers::pi + 1e-6;
    return is_worse ? Face{face[1], face[2], face[3], face[0]} : face;
  }

  /// The triangles of a face, each with the apex if there is one.
  static void add_cones(const Face& face, std::span<const Index> apex, Simplices& output) {
    for (const int k : {1, 2}) {
      if (face[0] == face[k] || face[k] == face[k + 1] || face[k + 1] == face[0]) continue;
      output.nodes.insert(output.nodes.end(), {face[0], face[k], face[k + 1]});
      output.nodes.insert(output.nodes.end(), apex.begin(), apex.end());
    }
  }

  const std::vector<Point>& points_;
  std::vector<Index> masters_;
  std::vector<bool> is_blunt_;
};

}  // namespace

void split_into_simplices(const std::array<Polytopes, 4>& elements, int dimension,
                          Listing& listing) {
  const Splitter splitter(listing, elements[3]);
  for (int k = 0; k < 4; ++k) {
    Simplices& output = listing.elements[k];
    output.corners = k + 1;
    output.nodes.reserve(elements[k].nodes.size());
    for_each_element(elements[k], [&](Index element, std::span<const Index> nodes) {
      splitter.split(nodes, k == dimension, output);
      output.tags.resize(output.nodes.size() / output.corners, elements[k].labels[element]);
      if (k == dimension) listing.cell_elements.resize(output.tags.size(), element);
    });
  }
}

}  // namespace tutti::mesh
