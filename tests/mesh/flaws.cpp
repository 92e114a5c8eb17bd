// Parts that touch or overlap without sharing their nodes.

#include <algorithm>

#include "mesh/grid_mesh.hpp"
#include "mesh/solid_cell.hpp"

namespace tutti::mesh::checks {
namespace {

/// A unit grid, and a second one that is scaled by `size` and moved to `corner`.
FileMesh two_grids(int dimension, int boxes, const Point& corner, double size = 1) {
  FileMesh both = grid_mesh(dimension, {4, 4, 4}, false, 0, 1);
  FileMesh second = grid_mesh(dimension, {boxes, boxes, boxes}, false, 0, 2);
  for (const auto& [tag, at] : second.nodes) {
    add_multiple(both.nodes.emplace_back(tag + 10'000, corner).second, size, at);
  }
  for (FileMesh::Element& element : second.elements) {
    for (GlobalIndex& tag : element.nodes) tag += 10'000;
    both.elements.push_back(element);
  }
  return both;
}

/// All that is said of a mesh, but for the number of its pieces.
std::string flaws_of(const FileMesh& mesh, Joining joining = {}) {
  std::string said;
  for (const std::string& notice : whole_of(mesh, joining).notices) {
    if (notice.find("pieces of the mesh") == std::string::npos) said += notice + "\n";
  }
  return said;
}

class Flaws : public testing::TestWithParam<int> {
 protected:
  int dimension = GetParam();
};
INSTANTIATE_TEST_SUITE_P(InDimension, Flaws, testing::Values(2, 3));

TEST_P(Flaws, ASeamIsFoundAndWelded) {
  for (const double gap : {0.0, 1e-6, -1e-6}) {
    const FileMesh mesh = two_grids(dimension, 4, {1 + gap, 0, 0});
    const std::string said = flaws_of(mesh);
    EXPECT_TRUE(mentions(said, dimension == 2 ? ": 8 facets touch" : ": 64 facets touch"));
    EXPECT_NEAR(std::stod(said.substr(said.find("seam at (") + 9)), 1, 2e-6);
    EXPECT_EQ(std::count(said.begin(), said.end(), '\n'), 1) << said;
    const WholeMesh welded = whole_of(mesh, {.weld = true});
    EXPECT_EQ(welded.notices, std::vector<std::string>());
    EXPECT_EQ(welded.mesh.total_nodes, dimension == 2 ? 9 * 5 : 9 * 5 * 5);
    expect_conforming(welded.mesh);
  }
}

TEST_P(Flaws, ANarrowGapIsNone) {
  const FileMesh mesh = two_grids(dimension, 4, {1.001, 0, 0});
  EXPECT_EQ(flaws_of(mesh), "");
  EXPECT_EQ(whole_of(mesh, {.weld = true}).mesh.pieces, 2);
}

TEST_P(Flaws, FacetsThatDoNotMatchAreFoundAndStayAfterWelding) {
  for (const FileMesh& mesh :
       {two_grids(dimension, 8, {1, 0, 0}), two_grids(dimension, 5, {1, 0, 0}),
        two_grids(dimension, 1, {1, 0.26, 0}, 0.01)}) {
    for (const bool weld : {false, true}) {
      EXPECT_TRUE(
          mentions(flaws_of(mesh, {.weld = weld}), "hanging nodes or unfused faces at (1, "));
    }
    EXPECT_NEAR(measure_of(whole_of(mesh, {.weld = true}).mesh), measure_of(whole_of(mesh).mesh),
                1e-13);
  }
}

TEST_P(Flaws, OverlapsAreFound) {
  const double z = dimension == 2 ? 0 : 0.95;
  for (const FileMesh& mesh :
       {two_grids(dimension, 4, {0.5, 0, 0}), two_grids(dimension, 3, {0, 0, 0}),
        two_grids(dimension, 2, {0.3, 0.3, z / 3}, 0.01),
        two_grids(dimension, 4, {0.95, 0.95, z})}) {
    EXPECT_TRUE(mentions(flaws_of(mesh), "cells overlap at ("));
  }
}

TEST_P(Flaws, ANodeThatHasCrossedItsNeighboursIsAnOverlap) {
  FileMesh mesh = random_mesh(dimension, 4, 0);
  const Point centre{0.3 - 0.4 * (dimension - 2), 2.5, 5.4 + 0.3 * (dimension - 2)};
  EXPECT_FALSE(mentions(flaws_of(mesh), "overlap"));
  for (auto& node : mesh.nodes)
    node.second[1] += squared_distance(node.second, centre) < 0.01 ? 0.4 : 0;
  EXPECT_TRUE(mentions(flaws_of(mesh), "cells overlap at ("));
}

TEST_P(Flaws, DoNotDependOnSizeTiltOrPlace) {
  for (const Point& stretch : {Point{1e-9, 1e-9, 1e-9}, {1e4, 1e4, 1}, {1, 1e3, 1}}) {
    for (const double start : {1.0, 1.01}) {
      FileMesh mesh = two_grids(dimension, 4, {start, 0, 0});
      for (auto& node : mesh.nodes) {
        const Point at = scaled(node.second, stretch);
        node.second = {0.6 * at[0] - 0.8 * at[2] + 5e4 * stretch[0], at[1],
                       0.8 * at[0] + 0.6 * at[2]};
      }
      EXPECT_EQ(flaws_of(mesh).empty(), start > 1) << flaws_of(mesh);
      EXPECT_EQ(flaws_of(mesh, {.weld = true}), "");
    }
  }
}

TEST(PointTree, FindsThePointsInACellAndPassesOverThoseFarAway) {
  std::vector<Point> points{{0, 0, 0}, {256, 256, 0}, {0, 1.5, 0}};
  for_each_site({}, {256, 256, 1}, [&](const Site& at) {
    points.push_back({static_cast<double>(at[0]) + 0.5, static_cast<double>(at[1]) + 0.6, 0});
  });
  const PointTree tree(points);
  Index held = 0;
  SolidCell(points, std::array{0, 1, 2}).for_each_held(tree, points, 1e-12, [&](Index) { ++held; });
  // Its corners, and the points 0.1 and 1.1 above the diagonal, up to x = 238.9 and x = 68.3.
  EXPECT_EQ(held, 3 + 239 + 68);

  Index visited = 0;
  tree.search(
      [](const Box& box) {
        return box.meets(Box(std::vector<Point>(1, {9, 9, 0})));
      },
      [&](Index) { ++visited; });
  EXPECT_LT(visited, 50);
}

}  // namespace
}  // namespace tutti::mesh::checks
