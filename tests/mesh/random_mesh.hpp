#pragma once

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <random>

#include "mesh/checks.hpp"
#include "mesh/gmsh_writer.hpp"

namespace tutti::mesh::checks {

/// A jittered and tilted lattice with the quirks of real files: sparse tags in no order, unused
/// nodes, either orientation, overlapping groups, groups on interior facets, and second order.
inline FileMesh random_mesh(int dimension, int cells, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> jitter(-0.1 / cells, 0.1 / cells);
  constexpr std::array shapes{Shape::interval, Shape::square, Shape::cube};
  const LocalMesh lattice = build_mesh({shapes[dimension - 1], cells, {}, 0}, alone());

  Ids tags = first_ids(3 * lattice.total_nodes + 2);
  std::shuffle(tags.begin(), tags.end(), random);
  FileMesh mesh;
  for (Point at : lattice.points) {
    for (int axis = 0; axis < dimension; ++axis) at[axis] += jitter(random);
    mesh.nodes.emplace_back(tags[mesh.nodes.size()] + 1, Point{0.6 * at[0] - 0.8 * at[2], at[1] + 2,
                                                               0.8 * at[0] + 0.6 * at[2] + 5});
  }
  const GlobalIndex unused = tags.back() + 1;
  mesh.nodes.emplace_back(unused, Point{9, 9, 9});
  std::shuffle(mesh.nodes.begin(), mesh.nodes.end(), random);

  const bool is_quadratic = seed % 2 == 1;
  const std::vector<Index> nodes = nodes_by_id(lattice);
  for (int corners = dimension + 1; corners >= dimension; --corners) {
    for (const auto& simplex : subsimplex_uses(lattice, corners)) {
      if (corners == dimension && random() % 2 == 0) continue;
      FileMesh::Element& element = mesh.elements.emplace_back();
      element.dimension = corners - 1;
      for (const GlobalIndex id : simplex.first) element.nodes.push_back(tags[nodes[id]] + 1);
      std::shuffle(element.nodes.begin(), element.nodes.end(), random);
      if (is_quadratic) element.nodes.resize(corners * (corners + 1) / 2, unused);
      for (const int group : {1, 40}) {
        if (random() % 2 == 0) element.groups.insert(group);
      }
    }
  }
  std::shuffle(mesh.elements.begin(), mesh.elements.end(), random);
  mesh.names = {{{dimension, 1}, "hot région"}, {{dimension - 1, 40}, "wall"}};
  return mesh;
}

/// A file of this process's own, which lasts as long as the object.
class MeshFile {
 public:
  explicit MeshFile(const std::string& bytes)
      : path_(std::filesystem::temp_directory_path() / fmt::format("tutti {}.msh", getpid())) {
    std::ofstream(path_, std::ios::binary) << bytes;
  }
  MeshFile(const MeshFile&) = delete;
  MeshFile& operator=(const MeshFile&) = delete;
  ~MeshFile() { std::filesystem::remove(path_); }

  MeshOptions refined(int times) const { return {.file = path_, .refine = times}; }

 private:
  std::filesystem::path path_;
};

}  // namespace tutti::mesh::checks
