#pragma once

#include <unistd.h>

#include <cmath>
#include <fstream>

#include "fem/assembler.hpp"
#include "mesh/build.hpp"
#include "support/grids.hpp"

namespace tutti::fem {

using tutti::testing::all_grids;

inline mesh::MeshOptions shape(mesh::Shape kind, int cells, int refine = 0) {
  return {.shape = kind, .cells = cells, .file = {}, .refine = refine};
}

inline Coefficient formula(const std::string& text) { return {text, "key"}; }
inline Selector on(std::vector<Selector::Group> groups) { return {std::move(groups), {}, "on"}; }
inline Selector where(const std::string& text) { return {{}, formula(text), "where"}; }
inline Boundary dirichlet(Selector facets, const std::string& value) {
  return {std::move(facets), formula(value), {}, {}};
}
inline Boundary flux(Selector facets, const std::string& neumann, const std::string& robin = "0") {
  return {std::move(facets), {}, formula(neumann), formula(robin)};
}

/// The one random variable, `a`, which lies in (-1, 1).
inline double sample_value(GlobalIndex sample) {
  return std::sin(1.0 + static_cast<double>(sample));
}

/// This group's share of the samples.
inline expression::Batch share_of(GlobalIndex samples, const parallel::Grid& grid) {
  const Interval range = grid.sample_share(samples);
  expression::Batch batch{range.list(), {1, {}, {}}, {{"a", false, 0, 1}}, {}};
  for (GlobalIndex j = range.begin; j < range.end; ++j) {
    batch.table.values.push_back(sample_value(j));
    batch.table.weights.push_back(1 / static_cast<double>(samples));
  }
  return batch;
}

/// A Gmsh file of two pieces. One is a skewed quadrilateral: the triangles "a" and "b" (1 and 2),
/// with the edge "seam" (1) between them and the edge "wall" (2). The other is the triangle
/// "island" (3), at x > 3.
class TwoPieces {
 public:
  TwoPieces() {
    std::ofstream(path_) << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n5\n"
                            "1 1 \"seam\"\n1 2 \"wall\"\n2 1 \"a\"\n2 2 \"b\"\n2 3 \"island\"\n"
                            "$EndPhysicalNames\n$Nodes\n7\n1 0 0 0\n2 1 0.1 0\n3 1.3 1 0\n"
                            "4 -0.1 0.9 0\n5 3.1 0 0\n6 4 0.2 0\n7 3.4 1 0\n$EndNodes\n"
                            "$Elements\n5\n1 1 2 1 1 1 3\n2 1 2 2 2 4 1\n3 2 2 1 1 1 2 3\n"
                            "4 2 2 2 2 1 4 3\n5 2 2 3 3 5 6 7\n$EndElements\n";
  }
  TwoPieces(const TwoPieces&) = delete;
  TwoPieces& operator=(const TwoPieces&) = delete;
  ~TwoPieces() { std::filesystem::remove(path_); }

  mesh::MeshOptions options() const { return {.file = path_, .refine = 2}; }

 private:
  std::filesystem::path path_ = std::filesystem::temp_directory_path() /
                                ("tutti-pieces-" + std::to_string(getpid()) + ".msh");
};

}  // namespace tutti::fem
