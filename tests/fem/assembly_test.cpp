#include <gtest/gtest.h>

#include <numeric>

#include "dense_assembly.hpp"
#include "fixtures.hpp"

namespace tutti::fem {
namespace {

using dense::Physics;
using mesh::Point;
using mesh::Shape;

constexpr double free_node = std::numeric_limits<double>::quiet_NaN();
bool near(double a, double b) { return std::abs(a - b) < 1e-9; }

/// The distance between a sparse row, whose values `value(entry)` gives, and a dense one.
template <class Value>
double row_error(const mesh::LocalMesh& mesh, const ensemble::Pattern& pattern, Index row,
                 const Value& value, std::vector<double> expected) {
  for (Index e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
    expected[mesh.node_ids[pattern.columns[e]]] -= value(e);
  }
  return std::accumulate(expected.begin(), expected.end(), 0.0,
                         [](double sum, double error) { return sum + std::abs(error); });
}

std::vector<double> only(std::size_t size, GlobalIndex position, double value) {
  std::vector<double> row(size);
  row[position] = value;
  return row;
}

void expect_lane(const mesh::LocalMesh& mesh, const DiscreteProblem& problem, Index lane,
                 const dense::Sample& sample, const dense::System& system, bool lumped) {
  constexpr double tolerance = 1e-11;
  const Index block = lane / ensemble::lane_count;
  for (Index i = 0; i < problem.nodes->size(); ++i) {
    const GlobalIndex id = mesh.node_ids[i];
    const double boundary_value = sample.dirichlet(mesh.points[i]);
    const bool fixed = !std::isnan(boundary_value);
    const double measure = std::reduce(system.actuation[id].begin(), system.actuation[id].end());
    EXPECT_EQ(problem.fixed[i], fixed);
    EXPECT_NEAR(problem.control_measure[i], measure, tolerance);
    EXPECT_NEAR(problem.load(block, i)[lane % ensemble::lane_count],
                fixed ? boundary_value : system.load[id], tolerance);
    EXPECT_NEAR(problem.target(block, i)[lane % ensemble::lane_count],
                system.observation[id][id] > 0 ? sample.target(mesh.points[i]) : 0, tolerance);
    if (i >= mesh.owned_nodes) continue;

    const ensemble::Pattern& pattern = *problem.stiffness.pattern;
    const ensemble::Pattern& graph = *problem.observation.pattern;
    const std::size_t n = system.load.size();
    EXPECT_LT(row_error(
                  mesh, pattern, i,
                  [&](Index e) { return problem.stiffness.values.at(pattern.slots[e], lane); },
                  fixed ? only(n, id, system.stiffness[id][id]) : system.stiffness[id]),
              tolerance);
    EXPECT_LT(row_error(
                  mesh, graph, i, [&](Index e) { return problem.observation.values[e]; },
                  system.observation[id]),
              tolerance);
    EXPECT_LT(row_error(
                  mesh, graph, i, [&](Index e) { return problem.actuation.values[e]; },
                  lumped ? only(n, id, measure) : system.actuation[id]),
              tolerance);
  }
}

/// Compares some lanes of each block, padding included, on every grid. `move` maps the points.
void expect_dense(const mesh::MeshOptions& options, const Model& model, GlobalIndex samples,
                  const std::function<dense::Sample(double)>& sample_for,
                  const std::function<Point(const Point&)>& move = std::identity{}) {
  const auto build = [&](const parallel::Communicator& ranks) {
    mesh::LocalMesh mesh = mesh::build_mesh(options, ranks);
    for (Point& point : mesh.points) point = move(point);
    return mesh;
  };
  const mesh::LocalMesh whole = build(parallel::Communicator(MPI_COMM_SELF));
  for (const parallel::Grid& grid : all_grids()) {
    const mesh::LocalMesh mesh = build(grid.space);
    const expression::Batch batch = share_of(samples, grid);
    const DiscreteProblem problem = Assembler(mesh, model, grid).assemble(batch);
    EXPECT_EQ(problem.weights.to_vector(), batch.table.weights);
    for (Index lane = 0; lane < batch.blocks() * ensemble::lane_count; lane += 5) {
      const dense::Sample sample =
          sample_for(sample_value(batch.indices[std::min(lane, batch.size() - 1)]));
      expect_lane(mesh, problem, lane, sample, dense::System(whole, sample),
                  model.control.mass == Control::Mass::lumped);
    }
  }
}

TEST(Assembly, RegionsAndEveryKindOfBoundary) {
  Model model;
  model.diffusion = formula("exp(a*x) + y");
  model.source = formula("x*y + 1");
  model.regions = {{where("x > 0.5"), formula("3 + a"), formula("2 + a*y"), formula("a*x")},
                   {where("y > 0.75"), {}, formula("0"), formula("5")}};
  model.boundaries = {dirichlet({}, "7"), dirichlet(on({"left"}), "y + a"),
                      flux(on({"right"}), "a*y", "2 + a + y"), flux(where("y > 0.999"), "-x")};
  model.control = {Control::Kind::volume, where("x < 0.25"), Control::Mass::consistent};
  model.target = formula("a + log(x)");  // Not finite at x = 0, where it is not observed.
  model.observed = where("x > 0.25");
  const auto sample_for = [](double a) {
    const auto cell = [a](const Point& c) {
      Physics physics{std::exp(a * c[0]) + c[1], 0, [](const Point& p) { return p[0] * p[1] + 1; }};
      if (c[0] > 0.5) physics = {3 + a, 2 + a * c[1], [a](const Point& p) { return a * p[0]; }};
      if (c[1] > 0.75) physics = {physics.diffusion, 0, [](const Point&) { return 5; }};
      physics.controlled = c[0] < 0.25;
      physics.observed = c[0] > 0.25;
      return physics;
    };
    const auto facet = [a](const Point& c) -> Physics {
      if (near(c[0], 1)) return {0, 2 + a + c[1], [a](const Point& p) { return a * p[1]; }};
      if (near(c[1], 1)) return {0, 0, [](const Point& p) { return -p[0]; }};
      return {};
    };
    const auto fixed = [a](const Point& p) {
      if (near(p[0], 0)) return p[1] + a;
      return near(p[1], 0) || near(p[2], 1) ? 7 : free_node;
    };
    return dense::Sample{cell, facet, fixed, [a](const Point& p) { return a + std::log(p[0]); }};
  };
  expect_dense(shape(Shape::square, 4, 1), model, 37, sample_for);

  model.boundaries.insert(model.boundaries.begin() + 1, flux(on({"front"}), "0"));
  expect_dense(shape(Shape::cube, 4), model, 3, sample_for);
}

TEST(Assembly, BoundaryControlInEachDimension) {
  Model model;
  model.diffusion = formula("2 + a*x");
  model.boundaries = {flux({}, "1", "2 + a")};
  model.control = {Control::Kind::boundary, on({"left"}), Control::Mass::lumped};
  model.target = formula("x - y");
  const auto sample_for = [](double a) {
    return dense::Sample{
        [a](const Point& c) { return Physics{.diffusion = 2 + a * c[0], .observed = true}; },
        [a](const Point& c) {
          return Physics{0, 2 + a, [](const Point&) { return 1; }, near(c[0], 0)};
        },
        [](const Point&) { return free_node; }, [](const Point& p) { return p[0] - p[1]; }};
  };
  // With one cell or one sample, some ranks hold nothing.
  expect_dense(shape(Shape::interval, 1), model, 1, sample_for);
  expect_dense(shape(Shape::interval, 7), model, 17, sample_for);
  expect_dense(shape(Shape::l_shape, 6), model, 2, sample_for);
  expect_dense(shape(Shape::cube, 3), model, 2, sample_for);
}

TEST(Assembly, SkewedAndTiltedCells) {
  Model model;
  model.diffusion = formula("3 + a*z");
  model.reaction = formula("1");
  const auto sample_for = [](double a) {
    return dense::Sample{[a](const Point& c) {
                           return Physics{3 + a * c[2], 1, {}, true, true};
                         },
                         [](const Point&) { return Physics{}; },
                         [](const Point&) { return free_node; }, [](const Point&) { return 0; }};
  };
  const auto skew = [](const Point& p) {
    return Point{p[0] + 0.3 * p[1], 0.2 * p[2] - p[1], 0.5 * p[0] + 0.1 * p[1] + p[2]};
  };
  for (const Shape kind : {Shape::interval, Shape::square, Shape::cube}) {
    expect_dense(shape(kind, 3), model, 4, sample_for, skew);
  }
}

TEST(Assembly, GroupsOfCellsAndInteriorFacets) {
  const TwoPieces file;
  Model model;
  // The number 1 is a group of cells here, and of facets below.
  model.regions = {{on({1, "island"}), formula("2 + a"), formula("4"), {}}};
  model.boundaries = {flux(on({1}), "a", "3"), flux(where("x < 2"), "0", "5")};
  model.control = {Control::Kind::boundary, on({"seam"}), Control::Mass::consistent};
  model.observed = on({"2"});
  expect_dense(file.options(), model, 5, [](double a) {
    const auto cell = [a](const Point& c) {
      const bool in_b = c[0] < 1.3 * c[1];
      return in_b ? Physics{.diffusion = 1, .observed = true} : Physics{2 + a, 4};
    };
    const auto facet = [a](const Point& c) {
      if (near(c[0], 1.3 * c[1])) return Physics{0, 3, [a](const Point&) { return a; }, true};
      return Physics{0, c[0] < 2 ? 5.0 : 0.0};
    };
    return dense::Sample{cell, facet, [](const Point&) { return free_node; },
                         [](const Point&) { return 0; }};
  });
}

}  // namespace
}  // namespace tutti::fem
