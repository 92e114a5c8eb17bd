// Cells can overlap in only two ways: two that share a facet lie on the same side of it, or the
// boundary passes through a cell. So it is enough to look for cells around the boundary facets.

#include "mesh/contact.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "mesh/solid_cell.hpp"

namespace tutti::mesh {
namespace {

/// A boundary facet, and the remaining corner of its cell.
struct Side {
  std::array<Index, 4> nodes;
  Index apex;
  Index cell;
};

/// Also marks a cell that lies on the same side of a facet as its neighbour.
std::vector<Side> find_sides(const std::vector<Point>& points, const Simplices& cells,
                             const Subsimplices& facets, std::vector<bool>& overlaps) {
  std::vector<Side> sides;
  std::vector<std::int8_t> taken(facets.size());
  for (Index cell = 0; cell < cells.size(); ++cell) {
    const std::array<Index, 4> nodes = sorted_nodes(cells[cell]);
    const bool is_mirrored = SolidCell(points, std::span(nodes).first(cells.corners)).is_mirrored();
    for (int apex = 0; apex < cells.corners; ++apex) {
      std::array<Index, 4> others{no_node, no_node, no_node, no_node};
      std::remove_copy(nodes.begin(), nodes.end(), others.begin(), nodes[apex]);
      const Index facet = facets.find(others);
      const std::int8_t side = is_mirrored == (apex % 2 == 0) ? 1 : -1;
      if (std::exchange(taken[facet], side) == side) overlaps[cell] = true;
      if (facets.uses(facet) == 1) sides.push_back({others, nodes[apex], cell});
    }
  }
  return sides;
}

/// For each side: a point just outside its middle, and then points just inside its middle and
/// each of its corners.
std::vector<Point> place_probes(const std::vector<Point>& points, const std::vector<Side>& sides,
                                int corners) {
  const auto towards = [](Point from, double part, const Point& to) {
    add_multiple(from, part, difference(to, from));
    return from;
  };
  std::vector<Point> probes;
  probes.reserve(sides.size() * (corners + 2));
  for (const Side& side : sides) {
    const Simplex facet(points, std::span(side.nodes).first(corners));
    const Point middle = facet.centroid();
    const Point inside = towards(middle, 0.02, points[side.apex]);
    probes.push_back(towards(middle, -least_gap, points[side.apex]));
    probes.push_back(inside);
    for (int k = 0; k < corners; ++k) probes.push_back(towards(inside, 0.9, facet.at[k]));
  }
  return probes;
}

std::vector<double> shortest_edges(const std::vector<Point>& points, const Simplices& cells) {
  std::vector<double> lengths(points.size(), std::numeric_limits<double>::infinity());
  for (Index cell = 0; cell < cells.size(); ++cell) {
    for (const Index a : cells[cell]) {
      for (const Index b : cells[cell]) {
        if (a != b) lengths[a] = std::min(lengths[a], squared_distance(points[a], points[b]));
      }
    }
  }
  for (double& length : lengths) length = std::sqrt(length);
  return lengths;
}

}  // namespace

Contact find_contact(const std::vector<Point>& points, const Simplices& cells,
                     const Subsimplices& facets) {
  const std::vector<Point> flat = flattened(points, cells);
  std::vector<bool> overlaps(cells.size());
  const std::vector<Side> sides = find_sides(flat, cells, facets, overlaps);
  const int corners = cells.corners - 1;
  const std::vector<Point> probes = place_probes(flat, sides, corners);
  const PointTree tree(probes);
  std::vector<bool> touches(sides.size());
  for (Index cell = 0; cell < cells.size(); ++cell) {
    SolidCell(flat, cells[cell]).for_each_held(tree, probes, 1e-12, [&](Index probe) {
      const Index side = probe / (corners + 2);
      if (sides[side].cell == cell) return;
      (probe % (corners + 2) == 0 ? touches[side] : overlaps[sides[side].cell]) = true;
    });
  }

  Contact contact;
  contact.is_exposed.resize(points.size());
  for (Index k = 0; k < count(sides); ++k) {
    if (touches[k] && !overlaps[sides[k].cell]) {
      contact.touching.push_back(sides[k].nodes);
    } else {
      for (int c = 0; c < corners; ++c) contact.is_exposed[sides[k].nodes[c]] = true;
    }
  }
  for (Index cell = 0; cell < cells.size(); ++cell) {
    if (overlaps[cell]) contact.overlapping.push_back(cell);
  }
  return contact;
}

std::vector<Index> find_coincident(const std::vector<Point>& points, const Simplices& cells,
                                   const Contact& contact) {
  // Smoothing leaves two meshes of one face a little apart. Within a face that both parts share, a
  // node can slide that far without changing the domain.
  constexpr double longest_slide = 0.1;
  const std::vector<Point> flat = flattened(points, cells);
  const std::vector<double> spacing = shortest_edges(points, cells);
  const PointTree tree(flat);
  DisjointSets sets(count(points));
  for (Index cell = 0; cell < cells.size(); ++cell) {
    SolidCell(flat, cells[cell]).for_each_held(tree, flat, 2 * least_gap, [&](Index node) {
      if (std::isinf(spacing[node])) return;  // It is in no cell.
      for (const Index corner : cells[cell]) {
        const bool is_exposed = contact.is_exposed[node] || contact.is_exposed[corner];
        const double reach =
            (is_exposed ? least_gap : longest_slide) * std::min(spacing[node], spacing[corner]);
        if (squared_distance(points[node], points[corner]) <= reach * reach)
          sets.join(node, corner);
      }
    });
  }
  return sets.lowest_of_each();
}

}  // namespace tutti::mesh
