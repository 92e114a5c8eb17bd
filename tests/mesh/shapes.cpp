#include "mesh/checks.hpp"
#include "mesh/lattice.hpp"

namespace tutti::mesh::checks {
namespace {

MeshOptions shape(Shape kind, GlobalIndex cells, int refine = 0) {
  return {.shape = kind, .cells = cells, .file = {}, .refine = refine};
}

TEST(Shapes, AreSoundForAnyNumberOfCells) {
  for (const int cells : {1, 2, 3, 7, 64, 251}) expect_sound(shape(Shape::interval, cells));
  for (const int cells : {1, 2, 5, 16, 23}) expect_sound(shape(Shape::square, cells));
  for (const int cells : {2, 6, 16, 26}) expect_sound(shape(Shape::l_shape, cells));
  for (const int cells : {1, 3, 4, 9}) expect_sound(shape(Shape::cube, cells));
}

TEST(Shapes, HaveTheCountsOfSmallDrawings) {
  const auto counts = [](const MeshOptions& options) {
    const MeshSummary summary = MeshSource(options, world()).summary();
    return Ids{summary.nodes, summary.edges, summary.cells, summary.boundary_facets};
  };
  EXPECT_EQ(counts(shape(Shape::interval, 3, 1)), (Ids{7, 6, 6, 2}));
  EXPECT_EQ(counts(shape(Shape::square, 1, 1)), (Ids{9, 16, 8, 8}));
  EXPECT_EQ(counts(shape(Shape::l_shape, 2)), (Ids{8, 13, 6, 8}));
  EXPECT_EQ(counts(shape(Shape::cube, 1)), (Ids{8, 19, 6, 12}));
}

TEST(Shapes, NumberNodesWithXFastest) {
  for (const Shape kind : {Shape::l_shape, Shape::cube}) {
    const LocalMesh mesh = build_mesh(shape(kind, 6), alone());
    std::vector<Point> reversed;
    for (const Index node : nodes_by_id(mesh)) {
      reversed.push_back({mesh.points[node][2], mesh.points[node][1], mesh.points[node][0]});
    }
    EXPECT_TRUE(std::is_sorted(reversed.begin(), reversed.end()));
  }
}

TEST(Shapes, HavePositiveCellsAroundTheMainDiagonal) {
  for (const Shape kind : {Shape::square, Shape::cube}) {
    const LocalMesh mesh = build_mesh(shape(kind, 1), alone());
    for (Index cell = 0; cell < mesh.cells.size(); ++cell) {
      const Ids ids = sorted(ids_of(mesh, mesh.cells[cell]));
      EXPECT_EQ(ids.front(), 0);
      EXPECT_EQ(ids.back(), mesh.total_nodes - 1);
      const auto at = Simplex(mesh.points, mesh.cells[cell]).at;
      EXPECT_EQ(dot(cross(at[1], at[2]), kind == Shape::cube ? at[3] : Point{0, 0, 1}), 1);
    }
  }
}

TEST(Shapes, NameTheirSides) {
  const std::map<std::string, std::pair<int, double>> planes{{"left", {0, 0}},   {"right", {0, 1}},
                                                             {"bottom", {1, 0}}, {"top", {1, 1}},
                                                             {"front", {2, 0}},  {"back", {2, 1}}};
  for (const Shape kind : {Shape::interval, Shape::l_shape, Shape::cube}) {
    const LocalMesh mesh = build_mesh(shape(kind, 4), alone());
    ASSERT_EQ(count(mesh.groups), 2 * mesh.dimension);
    for (Index facet = 0; facet < mesh.facets.size(); ++facet) {
      for (int group = 0; group < count(mesh.groups); ++group) {
        const std::pair<int, double> plane = planes.at(mesh.groups[group].name);
        const Point centre = Simplex(mesh.points, mesh.facets[facet]).centroid();
        EXPECT_EQ(mesh.tag_groups[mesh.facets.tags[facet]] == std::vector{group},
                  std::abs(centre[plane.first] - plane.second) < 1e-12);
      }
    }
  }
}

TEST(Shapes, CoarsenWithoutThinIntervals) {
  for (int cells = 3; cells < 300; ++cells) {
    const LocalMesh mesh = build_mesh(shape(Shape::interval, cells), alone());
    int intervals = cells;
    for (int level = 0; level <= mesh.ancestry.coarsenings; ++level) {
      Ids lines;
      for (Index node = 0; node < mesh.owned_nodes; ++node) {
        if (mesh.ancestry.depth[node] >= level) lines.push_back(mesh.node_ids[node]);
      }
      Ids widths = sorted(lines);
      std::adjacent_difference(widths.begin(), widths.end(), widths.begin());
      widths = sorted({widths.begin() + 1, widths.end()});
      ASSERT_EQ(count(widths), intervals);
      ASSERT_LE(widths.back(), 2 * widths.front()) << cells << " cells, level " << level;
      intervals = (intervals + 1) / 2;
    }
    ASSERT_EQ(intervals, 1);
  }
}

TEST(Shapes, AreSharedEvenly) {
  expect_balanced(shape(Shape::interval, 5000));
  expect_balanced(shape(Shape::square, 61));
  expect_balanced(shape(Shape::l_shape, 50, 1));
  expect_balanced(shape(Shape::cube, 21));
}

TEST(Shapes, GiveEachOfTenThousandRanksACompactPartWithoutMakingTheOthers) {
  constexpr int parts = 10'000;
  for (const Lattice lattice : {Lattice(Shape::cube, 999), Lattice(Shape::square, 31'622)}) {
    const double share = std::pow(lattice.intervals + 1, lattice.dimension) / parts;
    for (const int part : {0, 1234, 4999 + world().rank(), parts - 1}) {
      Box box;
      const std::vector<Site> sites = owned_sites(lattice, part, parts);
      for (const Site& site : sites) box.add(lattice.point(site));
      EXPECT_NEAR(count(sites), share, 1);
      EXPECT_LT(box.extent(box.longest_axis()), 1.7 * std::pow(parts, -1.0 / lattice.dimension));
    }
  }
}

TEST(Shapes, GiveEachNodeToOnePartHoweverManyThereAre) {
  for (const auto& [lattice, nodes] : {std::pair{Lattice(Shape::l_shape, 30), 31 * 31 - 15 * 15},
                                       {Lattice(Shape::cube, 10), 11 * 11 * 11}}) {
    for (const int parts : {5, 97, 2000}) {
      Ids ids;
      for (int part = 0; part < parts; ++part) {
        const std::vector<Site> sites = owned_sites(lattice, part, parts);
        ASSERT_NEAR(count(sites), static_cast<double>(nodes) / parts, 1);
        for (const Site& site : sites) ids.push_back(lattice.node_id(site));
      }
      EXPECT_EQ(sorted(ids), first_ids(nodes));
    }
  }
}

TEST(Shapes, MayBeScaled) {
  MeshOptions options = shape(Shape::l_shape, 6);
  options.scale = {2, 0.25};
  const MeshSource source(options, world());
  EXPECT_EQ(source.summary().upper, (Point{2, 0.25, 0}));
  EXPECT_EQ(source.summary().measure, 0.375);
  expect_summary_holds(source.summary(), build_mesh(options, alone()));
  const Quadrature rule = source.quadrature(100);
  double moment = 0;
  for (Index k = 0; k < count(rule.points); ++k) moment += rule.weights[k] * rule.points[k][0];
  EXPECT_NEAR(moment, 0.5 * 1 - 0.125 * 1.5, 1e-14);
  options.shape = Shape::cube;
  EXPECT_TRUE(mentions(refusal([&] { MeshSource(options, world()); }), "mesh.scale has 2 factors"));
}

TEST(Shapes, OrderNodesAlongAnUnbrokenCurve) {
  for (const Shape kind : {Shape::interval, Shape::square, Shape::cube}) {
    const LocalMesh mesh = build_mesh(shape(kind, 15), alone());
    for (Index node = 1; node < mesh.owned_nodes; ++node) {
      ASSERT_NEAR(norm(difference(mesh.points[node], mesh.points[node - 1])), 1.0 / 15, 1e-12);
    }
  }
}

TEST(Shapes, IntegrateSmoothFunctionsToRounding) {
  const auto integral = [](Shape kind) {
    const Quadrature rule = MeshSource(shape(kind, 2), world()).quadrature(1000);
    EXPECT_NEAR(count(rule.points), 1000, 100);
    double sum = 0;
    for (Index k = 0; k < count(rule.points); ++k) {
      sum += rule.weights[k] * std::exp(dot(rule.points[k], {1, 1, 1}));
    }
    return sum;
  };
  const double line = std::exp(1.0) - 1;
  EXPECT_NEAR(integral(Shape::interval), line, 1e-13);
  EXPECT_NEAR(integral(Shape::cube), std::pow(line, 3), 1e-13);
  EXPECT_NEAR(integral(Shape::l_shape), line * line - std::pow(std::exp(1.0) - std::exp(0.5), 2),
              1e-13);
}

TEST(Shapes, CountAHugeMeshWithoutMakingIt) {
  const MeshSource source(shape(Shape::cube, 9999), world());
  EXPECT_EQ(source.summary().nodes, 1'000'000'000'000);
  EXPECT_TRUE(mentions(refusal([&] { source.distribute(world()); }), "needs at least"));
}

TEST(Shapes, RefuseImpossibleSizes) {
  const auto error = [](const MeshOptions& options) {
    return refusal([&] { build_mesh(options, world()); });
  };
  EXPECT_TRUE(mentions(error(shape(Shape::square, 0)), "at least 1"));
  EXPECT_TRUE(mentions(error(shape(Shape::l_shape, 7)), "even"));
  EXPECT_TRUE(mentions(error(shape(Shape::square, 4, -1)), "negative"));
  EXPECT_TRUE(mentions(error(shape(Shape::square, 4, 2'000'000'000)), "too large"));
  EXPECT_TRUE(mentions(error(shape(Shape::cube, GlobalIndex{1} << 62)), "too large"));
}

}  // namespace
}  // namespace tutti::mesh::checks
