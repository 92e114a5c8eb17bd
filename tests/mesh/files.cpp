// Meshes from files, once they are refined and distributed.

#include <algorithm>

#include "mesh/random_mesh.hpp"
#include "parallel/grid.hpp"

namespace tutti::mesh::checks {
namespace {

std::string random_file(int dimension, int cells) {
  return GmshWriter(random_mesh(dimension, cells, 2), {}).bytes();
}

/// The least ratio of a cell's volume to the cube of its longest edge.
double worst_shape(const LocalMesh& mesh) {
  double worst = 1;
  for (Index cell = 0; cell < mesh.cells.size(); ++cell) {
    const Simplex simplex(mesh.points, mesh.cells[cell]);
    const std::array<int, 2> ends = simplex.longest_edge();
    const double length = norm(difference(simplex.at[ends[0]], simplex.at[ends[1]]));
    worst = std::min(worst, simplex.signed_volume() / std::pow(length, 3));
  }
  return worst;
}

TEST(Files, AreSoundAndKeepTheirGroupsUnderRefinement) {
  struct Case {
    int dimension, cells, refine;
  };
  for (const Case size : {Case{1, 1, 0},
                          {1, 3, 2},
                          {1, 2, 11},
                          {2, 1, 0},
                          {2, 12, 0},
                          {2, 3, 2},
                          {2, 1, 6},
                          {3, 1, 0},
                          {3, 5, 0},
                          {3, 3, 1},
                          {3, 2, 2},
                          {3, 1, 4}}) {
    SCOPED_TRACE(fmt::format("{}D, {} cells, refine {}", size.dimension, size.cells, size.refine));
    const MeshFile file(random_file(size.dimension, size.cells));
    const LocalMesh coarse = build_mesh(file.refined(0), alone());
    const LocalMesh fine = expect_sound(file.refined(size.refine));
    EXPECT_EQ(fine.total_nodes, std::pow((size.cells << size.refine) + 1, size.dimension));
    EXPECT_EQ(fine.ancestry.coarsenings, size.refine);
    for (int group = 0; group < count(coarse.groups); ++group) {
      EXPECT_NEAR(group_size(fine, group).second, group_size(coarse, group).second, 1e-11);
    }
  }
}

TEST(Files, MayComeFromGmshItself) {
  // Half a unit square with two named sides, and a prism of height 1 on it with a named base.
  const std::filesystem::path folder = TUTTI_SOURCE_DIR "/tests/fuzz/seeds/gmsh";
  const std::map<std::string, double> plate{{"plate", 0.5}, {"edge", 1 + std::sqrt(2.0)}};
  const std::map<std::string, double> solid{{"solid", 0.5}, {"base", 0.5}};
  for (const auto& [name, measures] : {std::pair{"plate-2.2-binary.msh", plate},
                                       {"plate-4.1-partitioned.msh", plate},
                                       {"solid-2.2.msh", solid},
                                       {"solid-4.1-binary.msh", solid}}) {
    const LocalMesh mesh = expect_sound({.file = folder / name, .refine = 1});
    std::map<std::string, double> found;
    for (int group = 0; group < count(mesh.groups); ++group) {
      if (mesh.groups[group].dimension > 0)
        found[mesh.groups[group].name] = group_size(mesh, group).second;
    }
    for (const auto& [group, measure] : measures) EXPECT_NEAR(found[group], measure, 1e-12) << name;
  }
}

TEST(Files, AreSharedEvenlyWhateverTheSizeOfTheCoarseMesh) {
  expect_balanced(MeshFile(random_file(2, 50)).refined(0));
  expect_balanced(MeshFile(random_file(2, 35)).refined(2));
  expect_balanced(MeshFile(random_file(2, 1)).refined(8));
  expect_balanced(MeshFile(random_file(3, 1)).refined(5));
}

TEST(Files, GiveEverySampleGroupTheSameParts) {
  const MeshFile file(random_file(2, 9));
  const parallel::Grid grid(world(), world().size() % 2 == 0 ? 2 : world().size());
  const LocalMesh part = MeshSource(file.refined(2), world()).distribute(grid.space);
  expect_part_of(build_mesh(file.refined(2), alone()), part, grid.space);
  Ids first_groups = part.node_ids;
  grid.samples.broadcast(first_groups);
  EXPECT_EQ(part.node_ids, first_groups);
}

TEST(Files, KeepTetrahedraInShape) {
  const MeshFile file(random_file(3, 2));
  const auto worst = [&](int refine) {
    return worst_shape(build_mesh(file.refined(refine), alone()));
  };
  EXPECT_GT(worst(1), 0.7 * worst(0));
  EXPECT_NEAR(worst(3), worst(1), 1e-12);
}

TEST(Files, MayComeInPieces) {
  FileMesh both = random_mesh(2, 4, 0);
  FileMesh second = random_mesh(2, 2, 2);
  for (const auto& [tag, at] : second.nodes) {
    both.nodes.emplace_back(tag + 1000, Point{at[0], at[1] + 10, at[2]});
  }
  for (FileMesh::Element& element : second.elements) {
    for (GlobalIndex& tag : element.nodes) tag += 1000;
    both.elements.push_back(element);
  }
  const LocalMesh mesh = expect_sound(MeshFile(GmshWriter(both, {}).bytes()).refined(2));
  ASSERT_EQ(mesh.pieces, 2);
  for (Index node = 0; node < mesh.owned_nodes; ++node) {
    EXPECT_EQ(mesh.node_pieces[node] == mesh.node_pieces[0],
              (mesh.points[node][1] < 7) == (mesh.points[0][1] < 7));
  }
}

TEST(Files, GiveAQuadratureThatIsFinerThanTheirCells) {
  const FileMesh square{{{1, {0, 0, 0}}, {2, {1, 0, 0}}, {3, {1, 1, 0}}, {4, {0, 1, 0}}},
                        {{2, {1, 2, 3}, {}}, {2, {1, 3, 4}, {}}},
                        {}};
  const MeshFile file(GmshWriter(square, {}).bytes());
  const Quadrature rule = MeshSource(file.refined(3), world()).quadrature(1000);
  EXPECT_EQ(rule.points, MeshSource(file.refined(0), alone()).quadrature(1000).points);
  ASSERT_EQ(count(rule.points), 1000);
  EXPECT_LT(*std::max_element(rule.weights.begin(), rule.weights.end()), 2.0 / 1000);
  double integral = 0;
  for (Index k = 0; k < 1000; ++k) integral += rule.weights[k] * std::exp(rule.points[k][0]);
  // The midpoint rule on squares of side h errs by h^2 / 24 of this integral.
  EXPECT_NEAR(integral / (std::exp(1.0) - 1), 1, 2.0 / 1000 / 24);
}

TEST(Files, RefuseAHugeRefinementAtOnce) {
  const MeshFile file(random_file(3, 1));
  EXPECT_TRUE(mentions(refusal([&] { MeshSource(file.refined(40), world()); }), "too large"));
}

}  // namespace
}  // namespace tutti::mesh::checks
