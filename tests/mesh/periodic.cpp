#include "mesh/grid_mesh.hpp"

namespace tutti::mesh::checks {
namespace {

/// Takes the sides at 1 to those at 0.
Point wrapped(Point point, int periodic_axes) {
  for (int axis = 0; axis < periodic_axes; ++axis) point[axis] -= std::floor(point[axis] + 1e-9);
  return point;
}

void expect_torus(const LocalMesh& whole, int periodic_axes, GlobalIndex images) {
  EXPECT_EQ(count(whole.images), images);
  EXPECT_EQ(count(whole.points), whole.total_nodes);
  EXPECT_NEAR(measure_of(whole), 1, 1e-12);
  for (Index place = 0; place < count(whole.points); ++place) {
    const Point step =
        difference(wrapped(whole.points[place], periodic_axes), whole.points[whole.node_at(place)]);
    ASSERT_LT(norm(step), 1e-14);
  }
  double boundary = 0;
  for (Index f = 0; f < whole.facets.size(); ++f) {
    if (!whole.facet_is_interior[f])
      boundary += Simplex(whole.points, whole.facets.places(f)).measure();
  }
  EXPECT_NEAR(boundary, 2 * (whole.dimension - periodic_axes), 1e-12);

  const std::set<GlobalIndex> nodes(whole.node_ids.begin(), whole.node_ids.end());
  for (const GlobalIndex parent : whole.ancestry.parents) ASSERT_TRUE(nodes.contains(parent));
}

void expect_periodic_part(const LocalMesh& whole, const LocalMesh& part) {
  Ids owned;
  for (const Index place : part.owned_places()) owned.push_back(part.id_at(place));
  EXPECT_EQ(sorted(world().all_gather(owned)), first_ids(whole.total_nodes));
  const std::set<GlobalIndex> nodes(owned.begin(), owned.end());
  EXPECT_TRUE(simplices_around(part, nodes) == simplices_around(whole, nodes));

  std::map<GlobalIndex, Index> places;
  for (Index place = 0; place < count(whole.points); ++place) places[whole.id_at(place)] = place;
  for (Index place = 0; place < count(part.points); ++place) {
    const Index same = places.at(part.id_at(place));
    ASSERT_LT(norm(difference(part.points[place], whole.points[same])), 1e-15);
    ASSERT_EQ(part.node_ids[part.node_at(place)], whole.node_ids[whole.node_at(same)]);
    if (place >= part.owned_nodes) continue;
    ASSERT_EQ(ancestry_of(part, place), ancestry_of(whole, same));
  }
}

TEST(Periodic, JoinsEachImageToItsMasterAtAnyRefinementAndOnAnyRanks) {
  struct Case {
    int dimension;
    Site boxes;
    int axes, refine;
  };
  for (const auto& [dimension, boxes, axes, refine] : {Case{2, {1, 1, 0}, 2, 0},
                                                       {2, {1, 1, 0}, 2, 6},
                                                       {2, {2, 2, 0}, 1, 2},
                                                       {2, {12, 9, 0}, 2, 0},
                                                       {3, {1, 1, 1}, 3, 3},
                                                       {3, {1, 4, 3}, 1, 1},
                                                       {3, {2, 2, 1}, 2, 2},
                                                       {3, {4, 5, 4}, 3, 0}}) {
    SCOPED_TRACE(fmt::format("{}D, {} boxes along x, refine {}", dimension, boxes[0], refine));
    const MeshFile file(GmshWriter(grid_mesh(dimension, boxes, true, axes, 3), {}).bytes());
    MeshOptions options = file.refined(refine);
    options.periodic = true;
    GlobalIndex all = 1;
    GlobalIndex distinct = 1;
    for (int k = 0; k < dimension; ++k) {
      all *= (boxes[k] << refine) + 1;
      distinct *= (boxes[k] << refine) + (k < axes ? 0 : 1);
    }
    const MeshSource source(options, world());
    EXPECT_EQ(source.summary().images, all - distinct);
    EXPECT_EQ(source.summary().notices, std::vector<std::string>());
    const LocalMesh whole = build_mesh(options, alone());
    expect_torus(whole, axes, all - distinct);
    expect_periodic_part(whole, source.distribute(world()));
  }
}

TEST(Periodic, IsReadInEveryEncodingAndWarnedOfUnlessUsed) {
  const FileMesh file = grid_mesh(2, {4, 3, 0}, false, 2, world().rank());
  for (const Format& format : all_formats()) {
    EXPECT_TRUE(mentions(whole_of(file, {}, format).notices.at(0), "mesh.periodic = true"));
    // 8 of the 20 nodes, and the 7 edges of two sides.
    EXPECT_EQ(whole_of(file, {.periodic = true}, format).repeats.size(), 8 + 7);
  }
}

TEST(Periodic, TakesPairsHoweverTheyAreLinked) {
  FileMesh file = grid_mesh(3, {3, 4, 3}, false, 3, 1);
  const std::size_t repeats = whole_of(file, {.periodic = true}).repeats.size();
  FileMesh::Link all;
  for (const FileMesh::Link& link : file.links) all.insert(all.end(), link.begin(), link.end());
  file.links = {all};
  EXPECT_EQ(whole_of(file, {.periodic = true}).repeats.size(), repeats);
  file.links.clear();
  for (const auto& pair : all) file.links.push_back({pair});
  EXPECT_EQ(whole_of(file, {.periodic = true}).repeats.size(), repeats);
}

TEST(Periodic, RefusesPairsThatAreAbsentOrJoinNoSides) {
  FileMesh file = grid_mesh(2, {4, 3, 0}, false, 1, 1);
  const auto error = [&] { return refusal([&] { whole_of(file, {.periodic = true}); }); };
  file.links[0].resize(1);
  EXPECT_TRUE(mentions(error(), "pairs the nodes at (1, 0, 0) and (0, 0, 0), but no boundary"));
  file.links.clear();
  EXPECT_TRUE(mentions(error(), "no $Periodic section"));
}

}  // namespace
}  // namespace tutti::mesh::checks
