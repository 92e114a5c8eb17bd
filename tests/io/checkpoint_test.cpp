#include "io/checkpoint.hpp"

#include "io/shared_scratch.hpp"
#include "mesh/build.hpp"

namespace tutti::test {
namespace {

/// An iterate whose every value tells where it belongs.
optimize::Iterate labelled_iterate(const mesh::LocalMesh& mesh, Interval samples) {
  const Index blocks = ensemble::blocks_for(static_cast<Index>(samples.size()));
  const Index nodes = count(mesh.points);
  optimize::Iterate iterate{{{.width = 1e-3, .threshold = 0.25}, 17, 3, {{3, 17, 1e-4, 0.5, 1e-3}}},
                            {blocks, nodes},
                            {blocks, nodes},
                            ensemble::NodalVector(nodes)};
  for (Index node = 0; node < mesh.owned_nodes; ++node) {
    const auto id = static_cast<double>(mesh.node_ids[node]);
    iterate.control[node] = id;
    for (Index sample = 0; sample < samples.size(); ++sample) {
      iterate.state.at(node, sample) = 1000 * id + static_cast<double>(samples.begin + sample);
      iterate.adjoint.at(node, sample) = -iterate.state.at(node, sample);
    }
  }
  return iterate;
}

bool same_values(const ensemble::Field<double>& a, const ensemble::Field<double>& b) {
  bool same = a.blocks() == b.blocks() && a.rows() == b.rows();
  for (Index sample = 0; same && sample < a.blocks() * ensemble::lane_count; ++sample) {
    for (Index row = 0; row < a.rows(); ++row) same &= a.at(row, sample) == b.at(row, sample);
  }
  return same;
}

class Checkpoints : public SharedScratch {
 protected:
  void round_trip(const mesh::MeshOptions& shape, GlobalIndex samples, int saving_groups,
                  int loading_groups) {
    const parallel::Grid first(world, saving_groups);
    const mesh::LocalMesh first_mesh = mesh::build_mesh(shape, first.space);
    io::Checkpoint(folder, "", first_mesh, first, samples)
        .save(labelled_iterate(first_mesh, first.sample_share(samples)));

    const parallel::Grid grid(world, loading_groups);
    const mesh::LocalMesh mesh = mesh::build_mesh(shape, grid.space);
    const optimize::Iterate loaded = io::Checkpoint(folder, "", mesh, grid, samples).load().value();
    const optimize::Iterate expected = labelled_iterate(mesh, grid.sample_share(samples));
    EXPECT_TRUE(same_values(loaded.state, expected.state));
    EXPECT_TRUE(same_values(loaded.adjoint, expected.adjoint));
    EXPECT_EQ(loaded.control, expected.control);
    EXPECT_EQ(loaded.bookmark.width, 1e-3);
    EXPECT_EQ(loaded.bookmark.threshold, 0.25);
    EXPECT_FALSE(loaded.bookmark.forcing);
    EXPECT_EQ(loaded.cycles, 17);
    EXPECT_EQ(loaded.newton_iterations, 3);
    EXPECT_EQ(loaded.history.at(0).step_length, 0.5);
  }
};

TEST_F(Checkpoints, LoadOnAnyLayout) {
  for (const int groups : group_counts()) {
    round_trip({mesh::Shape::l_shape, 6, {}, 0}, 37, groups, world.size() / groups);
  }
}

TEST_F(Checkpoints, AllowRanksThatHoldNothing) {
  round_trip({mesh::Shape::interval, 2, {}, 0}, 1, 1, world.size());
  round_trip({mesh::Shape::interval, 2, {}, 0}, 1, world.size(), 1);
}

TEST_F(Checkpoints, BelongToOneProblem) {
  const parallel::Grid grid(world, 1);
  const mesh::LocalMesh mesh = mesh::build_mesh({}, grid.space);
  const io::Checkpoint checkpoint(folder, "l2 = 1\n", mesh, grid, 2);
  EXPECT_FALSE(checkpoint.load());
  checkpoint.save(labelled_iterate(mesh, {0, 2}));
  EXPECT_TRUE(mentions(refusal([&] { io::Checkpoint(folder, "l2 = 2\n", mesh, grid, 2).load(); }),
                       "it has 'l2 = 1' where this one has 'l2 = 2'"));
  world.any(true);
  if (world.rank() == 0) fs::resize_file(folder / "checkpoint.h5", 3000);
  EXPECT_TRUE(mentions(refusal([&] { checkpoint.load(); }), "could not open"));
  checkpoint.remove();
  EXPECT_FALSE(checkpoint.load());
}

}  // namespace
}  // namespace tutti::test
