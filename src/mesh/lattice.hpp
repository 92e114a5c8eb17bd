#pragma once

#include <array>
#include <vector>

#include "mesh/build.hpp"

namespace tutti::mesh {

/// The grid lines through a node, which are 0 beyond the lattice's dimension. A box goes by the
/// site of its lowest corner.
using Site = std::array<GlobalIndex, 3>;

/// The nodes and boxes of a shape, by arithmetic alone.
struct Lattice {
  int dimension;
  GlobalIndex intervals;  ///< Per unit length.
  bool notched;           ///< As the L-shape is.

  Lattice(Shape shape, GlobalIndex cells)
      : dimension(shape == Shape::interval ? 1
                  : shape == Shape::cube   ? 3
                                           : 2),
        intervals(cells),
        notched(shape == Shape::l_shape) {}

  bool has_node(const Site& site) const { return contains(site, 1); }
  bool has_box(const Site& site) const { return contains(site, 0); }
  GlobalIndex node_id(const Site& site) const { return position(site, 1); }
  GlobalIndex box_id(const Site& site) const { return position(site, 0); }

  Point point(const Site& site) const {
    const auto along = [&](int axis) {
      return static_cast<double>(site[axis]) / static_cast<double>(intervals);
    };
    return {along(0), along(1), along(2)};
  }

 private:
  // A row has `extra` more nodes than boxes.
  bool contains(const Site& site, int extra) const {
    for (int axis = 0; axis < dimension; ++axis) {
      if (site[axis] < 0 || site[axis] >= intervals + extra) return false;
    }
    return !notched || site[0] < intervals / 2 + extra || site[1] < intervals / 2 + extra;
  }

  GlobalIndex position(const Site& site, int extra) const {
    const GlobalIndex row = intervals + extra;
    const GlobalIndex short_rows = notched ? site[1] - intervals / 2 - extra : 0;
    return site[0] + row * (site[1] + row * site[2]) -
           (short_rows > 0 ? short_rows * (intervals / 2) : 0);
  }
};

/// `site` moved by `step` along each axis whose bit is set in `axes`.
inline Site shifted(const Site& site, unsigned axes, GlobalIndex step = 1) {
  return {site[0] + step * (axes & 1), site[1] + step * (axes >> 1 & 1),
          site[2] + step * (axes >> 2 & 1)};
}

/// Calls `visit` for the sites from `begin` up to `end` along each axis, with x fastest.
template <class Visit>
void for_each_site(const Site& begin, const Site& end, Visit visit) {
  for (GlobalIndex z = begin[2]; z < end[2]; ++z) {
    for (GlobalIndex y = begin[1]; y < end[1]; ++y) {
      for (GlobalIndex x = begin[0]; x < end[0]; ++x) visit(Site{x, y, z});
    }
  }
}

/// The nodes of one of `parts` compact parts, whose sizes differ by at most one.
/// Time and memory follow the size of the part.
std::vector<Site> owned_sites(const Lattice& lattice, int part, int parts);

/// The given nodes, with the cells and facets around them. Facets on side k of the unit cube, in
/// the order left, right, bottom and so on, belong to group k.
LocalMesh lattice_part(const Lattice& lattice, std::vector<Site> owned);

/// Where an unscaled part of the `fine` lattice lies in the `coarse` one that it refines.
Origins lattice_origins(const LocalMesh& part, const Lattice& fine, const Lattice& coarse);

}  // namespace tutti::mesh
