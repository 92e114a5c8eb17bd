// Elements that are split into simplices, and the data that stays with them.

#include <algorithm>

#include "mesh/grid_mesh.hpp"

namespace tutti::mesh::checks {
namespace {

/// Bends the inside of the unit square or cube, and keeps its sides.
FileMesh bent(FileMesh mesh, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> jitter(-0.025, 0.025);
  for (auto& node : mesh.nodes) {
    for (double& x : node.second) x += x > 0 && x < 1 ? jitter(random) : 0;
  }
  return mesh;
}

double boundary_measure(const LocalMesh& mesh) {
  double measure = 0;
  for (Index facet = 0; facet < mesh.facets.size(); ++facet) {
    measure +=
        mesh.facet_is_interior[facet] ? 0 : Simplex(mesh.points, mesh.facets[facet]).measure();
  }
  return measure;
}

TEST(Polytopes, FillTheDomainWithConformingSimplicesInEveryEncoding) {
  unsigned seed = 100 * world().rank();
  for (const Format& format : all_formats()) {
    for (const int dimension : {2, 3}) {
      ++seed;
      const FileMesh file = bent(grid_mesh(dimension, {4, 3, 2}, true, 0, seed), seed);
      const WholeMesh whole = whole_of(file, {}, format);
      EXPECT_EQ(whole.notices, std::vector<std::string>());
      expect_conforming(whole.mesh);
      EXPECT_EQ(whole.mesh.total_nodes, count(file.nodes));
      EXPECT_NEAR(measure_of(whole.mesh), 1, 1e-13);
      EXPECT_NEAR(boundary_measure(whole.mesh), 2 * dimension, 1e-13);
      EXPECT_NEAR(group_size(whole.mesh, 0).second, 1, 1e-13);
      EXPECT_NEAR(group_size(whole.mesh, 1).second, 0.5, 0.05);
    }
  }
}

TEST(Polytopes, AreCutAwayFromCornersThatAreNotConvex) {
  // A dart of area 1, and that dart drawn out to a height of 3, turned to face every way.
  for (int turn = 0; turn < 12; ++turn) {
    const double c = std::cos(turn * 0.5);
    const double s = std::sin(turn * 0.5);
    FileMesh dart;
    for (const double z : {0, 3}) {
      for (const auto& [x, y] : {std::array{0, 0}, {2, -1}, {1, 0}, {2, 1}}) {
        dart.nodes.emplace_back(count(dart.nodes) + 1, Point{c * x - s * y, s * x + c * y, z});
      }
    }
    dart.elements = {{2, {1, 2, 3, 4}, {}, 3}};
    EXPECT_NEAR(measure_of(whole_of(dart).mesh), 1, 1e-14);
    dart.elements = {{3, {1, 2, 3, 4, 5, 6, 7, 8}, {}, 5}};
    EXPECT_NEAR(measure_of(whole_of(dart).mesh), 3, 1e-14);
  }
}

TEST(Polytopes, MayRepeatNodes) {
  FileMesh prism{{{1, {0, 0, 0}},
                  {2, {1, 0, 0}},
                  {3, {0, 1, 0}},
                  {4, {0, 0, 2}},
                  {5, {1, 0, 2}},
                  {6, {0, 1, 2}}},
                 {{3, {1, 2, 3, 3, 4, 5, 6, 6}, {}, 5}},
                 {}};
  EXPECT_EQ(whole_of(prism).mesh.total_cells, 3);
  EXPECT_NEAR(measure_of(whole_of(prism).mesh), 1, 1e-14);
  prism.elements[0].nodes = {1, 2, 3, 3, 4, 4, 4, 4};
  EXPECT_NEAR(measure_of(whole_of(prism).mesh), 1.0 / 3, 1e-14);
}

TEST(Views, AreReadBackInEveryEncoding) {
  for (const Format& format : all_formats()) {
    // Version 2 repeats an element that is in two groups, and only its last copy has a value.
    FileMesh file = random_mesh(2 + world().rank() % 2, 2, 6);
    file.has_views = true;
    const WholeMesh whole = whole_of(file, {}, format);
    const LocalMesh& mesh = whole.mesh;
    ASSERT_EQ(whole.views.size(), 2);
    ASSERT_EQ(whole.views[0].name, "first height");
    for (Index node = 0; node < mesh.owned_nodes; ++node) {
      ASSERT_EQ(whole.views[1].values.at(mesh.node_ids[node]), height(mesh.points[node]));
    }
    const std::map<GlobalIndex, Point> points(file.nodes.begin(), file.nodes.end());
    std::map<std::set<Point>, double> expected;
    for (const FileMesh::Element& element : file.elements) {
      std::set<Point> corners;
      for (const GlobalIndex node : element.nodes) corners.insert(points.at(node));
      expected[corners] = height(points.at(element.nodes[0]));
    }
    for (Index cell = 0; cell < mesh.cells.size(); ++cell) {
      std::set<Point> corners;
      for (const Index node : mesh.cells[cell]) corners.insert(mesh.points[node]);
      ASSERT_EQ(whole.views[0].values.at(mesh.cell_ids[cell]), expected.at(corners));
    }
  }
}

/// Each point is the blend of unrefined nodes that it says, and lies in the cell that it says.
void expect_origins_hold(MeshOptions options) {
  const LocalMesh part = MeshSource(options, world()).distribute(world(), Tracing::origins);
  options.refine = 0;
  const LocalMesh coarse = build_mesh(options, alone());
  std::map<GlobalIndex, Point> points;
  for (Index k = 0; k < count(coarse.points); ++k) points[coarse.id_at(k)] = coarse.points[k];
  std::map<GlobalIndex, std::set<GlobalIndex>> corners;
  for (Index c = 0; c < coarse.cells.size(); ++c) {
    for (const Index k : coarse.cells.places(c))
      corners[coarse.cell_ids[c]].insert(coarse.id_at(k));
  }

  for (Index place = 0; place < count(part.points); ++place) {
    const Blend& blend = part.origins.points.at(place);
    Point point{};
    for (int k = 0; k < 4; ++k) add_multiple(point, blend.weights[k], points.at(blend.nodes[k]));
    ASSERT_LT(norm(difference(point, part.points[place])), 1e-13);
    ASSERT_GE(*std::min_element(blend.weights.begin(), blend.weights.end()), 0);
  }
  for (Index c = 0; c < part.cells.size(); ++c) {
    for (const Index place : part.cells.places(c)) {
      for (const GlobalIndex node : part.origins.points[place].nodes) {
        ASSERT_TRUE(corners.at(part.origins.cells.at(c)).contains(node));
      }
    }
  }
}

TEST(Origins, LeadBackToTheUnrefinedMesh) {
  for (const int refine : {0, 2}) {
    for (const Shape kind : {Shape::interval, Shape::square, Shape::l_shape, Shape::cube}) {
      expect_origins_hold({.shape = kind, .cells = 2, .file = {}, .refine = refine, .scale = {3}});
    }
    for (const int dimension : {2, 3}) {
      const MeshFile file(GmshWriter(grid_mesh(dimension, {3, 2, 1}, true, 2, 1), {}).bytes());
      MeshOptions options = file.refined(refine);
      expect_origins_hold(options);
      options.periodic = true;
      expect_origins_hold(options);
    }
  }
}

TEST(Origins, LeadToTheElementsAndTheirValues) {
  FileMesh boxes = grid_mesh(3, {3, 2, 2}, false, 0, 1);
  boxes.has_views = true;
  const MeshFile file(GmshWriter(boxes, {.version = 2}).bytes());
  const MeshSource source(file.refined(1), world());
  EXPECT_EQ(source.summary().unrefined.elements, 12);
  EXPECT_EQ(source.summary().unrefined.cells, 72);
  const LocalMesh part = source.distribute(world(), Tracing::origins);
  const std::vector<double> values = source.view(0, part.origins.cells);
  for (Index c = 0; c < part.cells.size(); ++c) {
    const Point centre = scaled(Simplex(part.points, part.cells[c]).centroid(), {3, 2, 2});
    const Point box{std::floor(centre[0]), std::floor(centre[1]), std::floor(centre[2])};
    ASSERT_EQ(part.origins.elements[c], dot(box, {1, 3, 6}));
    ASSERT_NEAR(values[c], height(scaled(box, {1.0 / 3, 0.5, 0.5})), 1e-14);
  }
}

}  // namespace
}  // namespace tutti::mesh::checks
