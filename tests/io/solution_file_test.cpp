#include "io/solution_file.hpp"

#include <cmath>

#include "io/shared_scratch.hpp"
#include "mesh/build.hpp"

namespace tutti::test {
namespace {

double height(const mesh::Point& point) { return point[0] + 10 * point[1]; }

ensemble::NodalVector heights(const mesh::LocalMesh& mesh) {
  ensemble::NodalVector values;
  for (Index node = 0; node < mesh.owned_nodes; ++node) values.push_back(height(mesh.points[node]));
  return values;
}

class SolutionFile : public SharedScratch {
 protected:
  /// Sample j costs j, and its state is j times the height.
  void write(const fs::path& path, const parallel::Grid& grid) const {
    const mesh::LocalMesh mesh = mesh::build_mesh(square, grid.space);
    const Interval share = grid.sample_share(sampler.size());
    std::vector<double> costs;
    ensemble::Field<double> states(1, mesh.owned_nodes);
    for (Index sample = 0; sample < share.size(); ++sample) {
      costs.push_back(static_cast<double>(share.begin + sample));
      for (Index node = 0; node < mesh.owned_nodes; ++node) {
        states.at(node, sample) = costs.back() * height(mesh.points[node]);
      }
    }
    std::vector<Index> facets;
    for (Index facet = 0; facet < mesh.facets.size(); ++facet) {
      if (mesh.owns(mesh.facets[facet])) facets.push_back(facet);
    }
    io::SolutionWriter writer(path, mesh, grid, sampler, {2});
    writer.write_control_region("boundary", facets);
    writer.write_field("control", heights(mesh));
    writer.write_samples(share, costs);
    if (share.begin <= 2 && 2 < share.end) {
      ensemble::NodalVector state;
      for (Index i = 0; i < mesh.owned_nodes; ++i)
        state.push_back(states.at(i, static_cast<Index>(2 - share.begin)));
      writer.write_state(2, state);
    }
    writer.finish();
  }

  template <class T>
  std::vector<T> dataset(const fs::path& path, const std::string& name) const {
    io::Hdf5File file(path, io::Hdf5File::Mode::read, world);
    const io::Shape shape = file.shape(name);
    std::vector<T> values = file.read<T>(name, {io::Shape(shape.size(), 0), shape});
    file.close();
    return values;
  }

  const mesh::MeshOptions square{mesh::Shape::square, 5, {}, 0};
  const random::Sampler sampler{{{"k", random::Uniform{-1, 1}}}, {}};
};

TEST_F(SolutionFile, HoldsEachValueInItsPlace) {
  const fs::path path = folder / "solution.h5";
  write(path, parallel::Grid(world, world.size() > 1 ? 2 : 1));
  const auto points = dataset<double>(path, "/mesh/points");
  const auto control = dataset<double>(path, "/control");
  const auto state = dataset<double>(path, "/states/2");
  ASSERT_EQ(control.size(), 36U);
  for (std::size_t node = 0; node < control.size(); ++node) {
    EXPECT_DOUBLE_EQ(control[node], height({points[3 * node], points[3 * node + 1], 0}));
    EXPECT_DOUBLE_EQ(state[node], 2 * control[node]);
  }
  EXPECT_EQ(dataset<double>(path, "/samples/cost"), (std::vector<double>{0, 1, 2}));
  EXPECT_NEAR(dataset<double>(path, "/samples/weights").at(1), 4.0 / 9, 1e-14);
  EXPECT_NEAR(dataset<double>(path, "/samples/values/k").at(2), std::sqrt(0.6), 1e-14);
  EXPECT_EQ(dataset<GlobalIndex>(path, "/mesh/control_facets").size(), 2 * 20U);
}

TEST_F(SolutionFile, DoesNotDependOnTheLayout) {
  if (world.rank() == 0) {
    write(folder / "alone.h5", parallel::Grid(parallel::Communicator(MPI_COMM_SELF), 1));
  }
  for (const int groups : group_counts()) {
    write(folder / "all.h5", parallel::Grid(world, groups));
    for (const char* name : {"/mesh/points", "/mesh/cells", "/mesh/control_facets", "/states/2"}) {
      EXPECT_EQ(dataset<double>(folder / "all.h5", name),
                dataset<double>(folder / "alone.h5", name));
    }
  }
}

TEST_F(SolutionFile, GivesItsControlToItsOwnMeshAlone) {
  const fs::path path = folder / "solution.h5";
  write(path, parallel::Grid(world, world.size()));
  const parallel::Grid grid(world, 1);
  const mesh::LocalMesh mesh = mesh::build_mesh(square, grid.space);
  EXPECT_EQ(io::read_control(path, mesh, grid).values, heights(mesh));
  EXPECT_EQ(io::read_control(path, mesh, grid).kind, "boundary");

  const auto read_on = [&](const mesh::LocalMesh& other) {
    return refusal([&] { io::read_control(path, other, grid); });
  };
  EXPECT_TRUE(mentions(read_on(mesh::build_mesh({}, grid.space)), "it has 36 nodes and 50 cells"));
  mesh::LocalMesh stretched = mesh;
  for (mesh::Point& point : stretched.points) point[0] *= 1.000001;
  EXPECT_TRUE(mentions(read_on(stretched), "its nodes lie elsewhere"));
  mesh::LocalMesh rejoined = mesh;
  for (GlobalIndex& id : rejoined.cell_ids) id = mesh.total_cells - 1 - id;
  EXPECT_TRUE(mentions(read_on(rejoined), "its cells join other nodes"));
}

}  // namespace
}  // namespace tutti::test
