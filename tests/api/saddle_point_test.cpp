#include "tutti/saddle_point.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <limits>

#include "api/dense_reference.hpp"
#include "support/input_error.hpp"

namespace tutti {
namespace {

constexpr MultigridOptions several_levels{.coarsest_nodes = 10};

void expect_dense_solution(const GridSystem& grid, const SaddlePointBlocks& blocks,
                           const MultigridOptions& options = several_levels) {
  const DenseReference dense(grid);
  const std::vector<double> exact = dense.solution();
  const SaddlePointSystem system(MPI_COMM_WORLD, blocks, options);
  std::vector<double> x;
  const Convergence convergence = system.solve(dense.share(dense.right_hand_side()), x, {1e-12});
  EXPECT_LE(convergence.residual, 1e-12);
  EXPECT_LE(convergence.cycles, 40);
  EXPECT_EQ(std::ssize(convergence.history), convergence.cycles);
  dense.expect_near(x, exact, 1e-8);

  x = dense.share(exact);
  system.multiply(x.data(), x.data());
  dense.expect_near(x, dense.right_hand_side(), 1e-8);
}

void expect_dense_solution(const GridSystem& grid) { expect_dense_solution(grid, grid.blocks()); }

/// Bilinear interpolation from a grid of half the cells, boundary nodes included.
Prolongation bilinear(const GridSystem& fine) {
  GridSystem coarse = fine;
  coarse.cells /= 2;
  Prolongation p{{}, {{0}, {}, {}}};
  for (const int node : coarse.own_nodes()) p.coarse_nodes.push_back(GridSystem::id(node));
  for (const int node : fine.own_nodes()) {
    for (const int corner : {0, 1, 2, 3}) {
      const int column = (node % (fine.cells + 1) + corner % 2) / 2;
      const int row = (node / (fine.cells + 1) + corner / 2) / 2;
      const std::int64_t id = GridSystem::id(row * (coarse.cells + 1) + column);
      std::vector<std::int64_t>& columns = p.matrix.columns;
      const auto at = std::find(columns.begin() + p.matrix.row_starts.back(), columns.end(), id) -
                      columns.begin();
      if (at == std::ssize(columns)) columns.push_back(id);
      p.matrix.values.resize(columns.size());
      p.matrix.values[at] += 0.25;
    }
    p.matrix.row_starts.push_back(std::ssize(p.matrix.columns));
  }
  return p;
}

TEST(SaddlePoint, NonsymmetricWithBlocksForEachSample) { expect_dense_solution({}); }

TEST(SaddlePoint, SymmetricWithSharedBlocks) {
  expect_dense_solution({.wind = 0, .per_sample = false, .keeps_columns = false});
}

TEST(SaddlePoint, MoreSamplesThanABlock) { expect_dense_solution({.cells = 5, .samples = 17}); }

TEST(SaddlePoint, OneSampleAndAnEmptyRank) {
  expect_dense_solution({.samples = 1, .owning_ranks = std::max(1, world_size() - 1)});
}

TEST(SaddlePoint, LocalControlByZeroRows) { expect_dense_solution({.local_control = true}); }

TEST(SaddlePoint, LocalControlWithItsOwnIds) {
  expect_dense_solution({.local_control = true, .lists_controls = true});
}

TEST(SaddlePoint, AdvectionNeedsNoSettingOnAFineGrid) {
  for (const double wind : {300.0, 1e4}) {
    const GridSystem grid{.cells = 32, .samples = 4, .wind = wind, .per_sample = false};
    const SaddlePointSystem system(MPI_COMM_WORLD, grid.blocks());
    std::vector<double> exact(system.layout().size());
    for (std::size_t i = 0; i < exact.size(); ++i) exact[i] = std::sin(static_cast<double>(i * i));
    std::vector<double> b(exact.size());
    system.multiply(exact.data(), b.data());
    std::vector<double> x;
    EXPECT_LE(system.solve(b, x).cycles, 30) << wind;
  }
}

TEST(SaddlePoint, StrongAdvection) { expect_dense_solution({.wind = 2000}); }

TEST(SaddlePoint, RowsTimesWeights) {
  expect_dense_solution({.samples = 5, .weighted_rows = true});
}

TEST(SaddlePoint, AnyUnits) {
  expect_dense_solution({.stiffness_unit = -3e11, .control_unit = 1e-7, .cost_unit = 1e20});
  expect_dense_solution({.stiffness_unit = 1e-25, .control_unit = 1e9, .cost_unit = 1e-30});
}

TEST(SaddlePoint, EachSmootherAndOneLevel) {
  using Smoother = MultigridOptions::Smoother;
  const GridSystem grid{.cells = 6};
  expect_dense_solution(grid, grid.blocks(), {.smoother = Smoother::jacobi, .coarsest_nodes = 10});
  expect_dense_solution(grid, grid.blocks(),
                        {.smoother = Smoother::chebyshev, .coarsest_nodes = 10});
  expect_dense_solution(grid, grid.blocks(), {});
}

TEST(SaddlePoint, MatricesThatRepeatAPattern) {
  const GridSystem grid;
  SaddlePointBlocks blocks = grid.blocks();
  for (int j = 1; j < grid.samples; ++j)
    blocks.a.matrices[j] = {{}, {}, blocks.a.matrices[j].values};
  expect_dense_solution(grid, blocks);
}

TEST(SaddlePoint, GivenProlongations) {
  const GridSystem grid;
  SaddlePointBlocks blocks = grid.blocks();
  blocks.prolongations = {bilinear(grid), bilinear({.cells = 4}), bilinear({.cells = 2})};
  expect_dense_solution(grid, blocks, {.coarsest_nodes = 1});
}

TEST(SaddlePoint, CyclesStayFewOnAFineGrid) {
  const GridSystem grid{.cells = 64, .stiffness_unit = 1e6};
  SaddlePointBlocks blocks = grid.blocks();
  const auto cycles = [&] {
    const SaddlePointSystem system(MPI_COMM_WORLD, blocks);
    std::vector<double> b(system.layout().size());
    std::fill_n(b.begin(), system.layout().u(), 1.0);
    std::vector<double> x;
    return system.solve(b, x).cycles;
  };
  EXPECT_LE(cycles(), 30);
  blocks.prolongations = {bilinear(grid), bilinear({.cells = 32}), bilinear({.cells = 16})};
  EXPECT_LE(cycles(), 15);
}

TEST(SaddlePoint, TheCycleIsLinear) {
  const SaddlePointSystem system(MPI_COMM_WORLD, GridSystem().blocks(), several_levels);
  const auto cycled = [&](double sines, double cosines) {
    std::vector<double> x(system.layout().size());
    for (int k = 0; k < std::ssize(x); ++k) x[k] = sines * std::sin(k) + cosines * std::cos(3 * k);
    system.cycle(x.data(), x.data());
    return x;
  };
  const std::vector<double> first = cycled(1, 0);
  const std::vector<double> second = cycled(0, 1);
  const std::vector<double> both = cycled(1, 3);
  double error = 0;
  double size = 0;
  for (std::size_t k = 0; k < both.size(); ++k) {
    error += std::abs(first[k] + 3 * second[k] - both[k]);
    size += std::abs(both[k]);
  }
  EXPECT_LT(error, 1e-12 * size);
}

TEST(SaddlePoint, StartsFromAGuessAndSaysWhenItFallsShort) {
  const GridSystem grid;
  const DenseReference dense(grid);
  const std::vector<double> b = dense.share(dense.right_hand_side());
  const SaddlePointSystem system(MPI_COMM_WORLD, grid.blocks(), several_levels);
  std::vector<double> x;
  try {
    system.solve(b, x, {.max_cycles = 2});
    ADD_FAILURE() << "It converged in two cycles";
  } catch (const NotConverged& error) {
    EXPECT_EQ(error.cycles(), 2);
    EXPECT_GT(error.residual(), 1e-9);
  }
  x = dense.share(dense.solution());
  EXPECT_EQ(system.solve(b, x).cycles, 0);
  system.solve(std::vector<double>(b.size()), x);
  EXPECT_EQ(x, std::vector<double>(b.size()));
}

TEST(SaddlePoint, BadBlocksOnOneRankAreRefusedOnAll) {
  using Blocks = SaddlePointBlocks;
  const auto refused = [](const std::function<void(Blocks&)>& spoil, const std::string& phrase,
                          const GridSystem& grid = {}) {
    Blocks blocks = grid.blocks();
    blocks.prolongations = {bilinear(grid)};
    if (world_rank() == world_size() - 1) spoil(blocks);
    expect_input_error([&] { return SaddlePointSystem(MPI_COMM_WORLD, blocks); }, {phrase});
  };
  refused([](Blocks& b) { b.samples = 0; }, "samples must be at least 1");
  refused([](Blocks& b) { b.c.matrices.pop_back(); }, "c has 2 matrices");
  refused([](Blocks& b) { b.d.factors.pop_back(); }, "d has 2 factors");
  refused([](Blocks& b) { b.g.row_starts.pop_back(); }, "g.row_starts has");
  refused([](Blocks& b) { b.g.row_starts[1] = -1; }, "never fall");
  refused([](Blocks& b) { b.e.matrices[1].values.pop_back(); }, "e.matrices[1] has");
  refused([](Blocks& b) { b.a.matrices[2].values[4] = std::nan(""); }, "a.matrices[2].values[4]");
  refused([](Blocks& b) { b.c.matrices[0].columns[0] = 12; }, "c: the column 12");
  refused([](Blocks& b) { b.nodes[0] = GridSystem::id(0); }, "listed twice");
  refused([](Blocks& b) { b.nodes[0] = -4; }, "-4 is negative");
  refused([](Blocks& b) { b.a.matrices[1].values.assign(b.a.matrices[1].values.size(), 0); },
          "the diagonal of sample 1");
  refused([](Blocks& b) { b.prolongations[0].matrix.columns[0] = 3; }, "prolongations[0].matrix");
  refused([](Blocks& b) { b.control_nodes[0] = b.control_nodes[1]; }, "two controls",
          {.lists_controls = true});
  refused([](Blocks& b) { b.g.columns[0] = GridSystem::id(8); }, "no row in g or d",
          {.local_control = true});
  if (world_size() > 1) refused([](Blocks& b) { b.c.factors[0] = 2; }, "the same on all ranks");
}

TEST(SaddlePoint, BadVectorsAndOptionsAreRefused) {
  const SaddlePointBlocks blocks = GridSystem{.local_control = true}.blocks();
  expect_input_error([&] { return SaddlePointSystem(MPI_COMM_WORLD, blocks, {.damping = 0}); },
                     {"damping"});
  expect_input_error([&] { return SaddlePointSystem(MPI_COMM_NULL, blocks); }, {"MPI_COMM_NULL"});
  const SaddlePointSystem system(MPI_COMM_WORLD, blocks);
  std::vector<double> b(system.layout().size(), 1);
  std::vector<double> x;
  expect_input_error([&] { system.solve(b, x); }, {"h is not zero"});
  expect_input_error([&] { system.solve({1}, x); }, {"b has 1 values"});
  expect_input_error([&] { system.solve(b, x, {0}); }, {"tolerance"});
  if (world_rank() == 0) b[0] = std::numeric_limits<double>::infinity();
  expect_input_error([&] { system.solve(b, x); }, {"not finite"});
}

TEST(SaddlePoint, PrintsNothing) {
  const GridSystem grid{.cells = 16};
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const SaddlePointSystem system(MPI_COMM_WORLD, grid.blocks());
  std::vector<double> x;
  system.solve(std::vector<double>(system.layout().size(), 1), x);
  EXPECT_EQ(testing::internal::GetCapturedStderr() + testing::internal::GetCapturedStdout(), "");
}

}  // namespace
}  // namespace tutti
