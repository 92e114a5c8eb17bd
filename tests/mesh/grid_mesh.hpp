// Grids of any kind of element, with the nodes in no order.
#pragma once

#include <algorithm>

#include "mesh/gmsh.hpp"
#include "mesh/lattice.hpp"
#include "mesh/random_mesh.hpp"
#include "mesh/whole_mesh.hpp"

namespace tutti::mesh::checks {

/// Fills the unit square or cube with boxes, which are in the groups 1 and 2 by turns. A box is one
/// element; if `is_mixed`, some are two triangles or prisms, or six pyramids. The side x = 0 is the
/// group 3, and the first `periodic_axes` are linked.
inline FileMesh grid_mesh(int dimension, Site boxes, bool is_mixed, int periodic_axes,
                          unsigned seed) {
  std::mt19937 random(seed);
  if (dimension == 2) boxes[2] = 0;
  const Site lines = shifted(boxes, 0b111);
  Ids tags = first_ids(2 * lines[0] * lines[1] * lines[2]);
  std::shuffle(tags.begin(), tags.end(), random);
  const auto tag = [&](const Site& at, int is_centre = 0) {
    return 1 + tags[2 * (at[0] + lines[0] * (at[1] + lines[1] * at[2])) + is_centre];
  };
  const auto point = [&](const Site& site, double offset) {
    Point at{};
    for (int k = 0; k < dimension; ++k) {
      at[k] = (static_cast<double>(site[k]) + offset) / static_cast<double>(boxes[k]);
    }
    return at;
  };

  FileMesh mesh;
  mesh.links.resize(periodic_axes);
  for_each_site({}, lines, [&](const Site& site) {
    mesh.nodes.emplace_back(tag(site), point(site, 0));
    for (int axis = 0; axis < periodic_axes; ++axis) {
      if (site[axis] != boxes[axis]) continue;
      mesh.links[axis].push_back({tag(site), tag(shifted(site, 1U << axis, -boxes[axis]))});
    }
  });
  for_each_site({}, {boxes[0], boxes[1], std::max<GlobalIndex>(boxes[2], 1)}, [&](const Site& box) {
    // The digits are corners as `shifted` takes them, and 8 is the centre.
    const auto add = [&](int element_dimension, int type, std::string_view corners, int group) {
      FileMesh::Element element{element_dimension, {}, {group}, type};
      for (const char c : corners) {
        element.nodes.push_back(c == '8' ? tag(box, 1) : tag(shifted(box, c - '0')));
      }
      mesh.elements.push_back(element);
    };
    const int group = 1 + static_cast<int>((box[0] + box[1] + box[2]) % 2);
    if (box[0] == 0) dimension == 2 ? add(1, 1, "02", 3) : add(2, 3, "0264", 3);
    if (is_mixed && (box[0] + box[1]) % 3 == 1) {
      for (const std::string_view half : {"013457", "032476"}) {
        add(dimension, dimension == 2 ? 2 : 6, half.substr(0, 3 * (dimension - 1)), group);
      }
    } else if (is_mixed && dimension == 3 && random() % 2 == 0) {
      mesh.nodes.emplace_back(tag(box, 1), point(box, 0.5));
      for (const char* base : {"01328", "45768", "01548", "23768", "02648", "13758"}) {
        add(3, 7, base, group);
      }
    } else {
      dimension == 2 ? add(2, 3, "0132", group) : add(3, 5, "01324576", group);
    }
  });
  std::shuffle(mesh.nodes.begin(), mesh.nodes.end(), random);
  return mesh;
}

inline WholeMesh whole_of(const FileMesh& mesh, Joining joining = {}, const Format& format = {}) {
  return make_whole_mesh(read_gmsh(GmshWriter(mesh, format).bytes()), joining);
}

inline double measure_of(const LocalMesh& mesh) {
  double measure = 0;
  for (Index c = 0; c < mesh.cells.size(); ++c) {
    measure += Simplex(mesh.points, mesh.cells.places(c)).measure();
  }
  return measure;
}

}  // namespace tutti::mesh::checks
