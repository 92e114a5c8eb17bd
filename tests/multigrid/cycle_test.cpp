#include "multigrid/cycle.hpp"

#include <gtest/gtest.h>

#include <Eigen/LU>
#include <numeric>

#include "multigrid/lattice_system.hpp"
#include "multigrid/levels/algebraic_level.hpp"
#include "multigrid/smoothers/collective_smoother.hpp"
#include "support/grids.hpp"

namespace tutti::multigrid {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The inverse of the blocks that join the unknowns of one node.
MatrixXd nodal_inverse(const MatrixXd& k, Eigen::Index nodes) {
  MatrixXd blocks = k;
  for (Eigen::Index row = 0; row < k.rows(); ++row) {
    for (Eigen::Index column = 0; column < k.cols(); ++column) {
      if (row % nodes != column % nodes) blocks(row, column) = 0;
    }
  }
  return blocks.inverse();
}

TEST(Operator, MultipliesLikeTheExplicitMatrix) {
  for (const parallel::Grid& grid : testing::all_grids()) {
    const LatticeSystem system(grid, {.general = true, .rank_one = true});
    const VectorXd whole = system.some_right_hand_side();
    Vector<double> x = system.distribute(whole);
    Vector<double> product = system.distribute(0 * whole);
    apply({system.nodes.get(), &system.stiffness, &system.coupling, system.local_samples()}, x,
          product);
    const VectorXd expected = system.dense() * whole;
    EXPECT_LT(system.distance(product, expected), 1e-14);
    const NodalVector control_rows = system.distribute(expected).control;
    for (Index i = 0; i < count(control_rows); ++i) {
      EXPECT_NEAR(product.control[i], control_rows[i], 1e-14);
    }
  }
}

TEST(CollectiveSmoother, SolvesEachNodeWithAndWithoutAControl) {
  for (const parallel::Grid& grid : testing::all_grids()) {
    for (const bool general : {false, true}) {
      const LatticeSystem system(grid, {.general = general, .coupling = 20});
      const Hierarchy hierarchy = system.hierarchy({});
      const VectorXd r = system.some_right_hand_side();
      Vector<double> x = system.distribute(0 * r);
      Vector<double> unused;
      const CollectiveSmoother<double> smoother(
          hierarchy.levels()[0],
          {system.nodes.get(), &system.stiffness, &system.coupling, system.local_samples()}, {},
          unused);
      std::vector<Index> rows(system.nodes->owned());
      std::iota(rows.begin(), rows.end(), 0);
      smoother.relax(system.distribute(r), rows, 1, x);
      EXPECT_LT(system.distance(x, nodal_inverse(system.dense(), 49) * r), 1e-13);
    }
  }
}

TEST(Cycle, MatchesTheExplicitTwoLevelMethod) {
  for (const parallel::Grid& grid : testing::all_grids()) {
    const LatticeSystem system(grid, {.general = true, .coupling = 2});
    const MatrixXd k = system.dense();
    const VectorXd b = system.some_right_hand_side();
    const MatrixXd one_field = system.dense_prolongator();
    MatrixXd p = MatrixXd::Zero(k.rows(), k.rows() / 49 * 9);
    for (Eigen::Index f = 0; f < k.rows() / 49; ++f) p.block(49 * f, 9 * f, 49, 9) = one_field;
    // The coarse control rows gather only those of the nodes that have a control.
    MatrixXd r = p.transpose();
    for (Eigen::Index i = k.rows() - 49; i < k.rows(); ++i) r.col(i) *= b[i] == 0 ? 0 : 1;
    MatrixXd coarse = r * k * p;
    for (Eigen::Index i = 0; i < coarse.rows(); ++i) coarse(i, i) += coarse(i, i) == 0 ? 1 : 0;

    const MatrixXd sweep = 0.6 * nodal_inverse(k, 49);
    VectorXd expected = sweep * b;
    expected += sweep * (b - k * expected);
    expected += p * (coarse.inverse() * (r * (b - k * expected)));
    expected += sweep * (b - k * expected);

    const Hierarchy hierarchy = system.hierarchy({.coarsest_nodes = 9});
    Cycle<double> cycle(hierarchy, system.stiffness, system.local_samples(),
                        {Smoother::jacobi, 2, 1, 0.6});
    cycle.couple(&system.coupling);
    Vector<double> x = system.distribute(b);
    cycle.apply(system.distribute(b), x);
    EXPECT_LT(system.distance(x, expected), 1e-12);
  }
}

TEST(Cycle, IsADirectSolverOnOneLevel) {
  for (const parallel::Grid& grid : testing::all_grids()) {
    for (const bool general : {false, true}) {
      const LatticeSystem system(grid, {.general = general, .rank_one = true, .coupling = 2});
      const Hierarchy hierarchy = system.hierarchy({.max_levels = 1});
      Cycle<double> cycle(hierarchy, system.stiffness, system.local_samples(), {});
      cycle.couple(&system.coupling);
      const VectorXd b = system.some_right_hand_side();
      Vector<double> x = system.distribute(b);
      cycle.apply(system.distribute(b), x);
      EXPECT_LT(system.distance(x, system.dense().inverse() * b), 1e-11);
    }
  }
}

TEST(Truncate, KeepsRowSumsAndEveryCoarseNode) {
  // The second weight is small for its row and its column; the last one only for its row.
  Prolongator p{{0, 2, 4}, {10, 20, 20, 30}, {0.99, 0.01, 0.98, 0.02}, {10, 20, 30}};
  truncate(p);
  EXPECT_EQ(p.starts, (std::vector<Index>{0, 1, 3}));
  ASSERT_EQ(p.columns, (std::vector<GlobalIndex>{10, 20, 30}));
  EXPECT_NEAR(p.weights[0], 1, 1e-15);
  EXPECT_NEAR(p.weights[2], 0.02, 1e-15);
}

TEST(TileSchedule, RunsNoStageBeforeItsNeighboursAreReady) {
  constexpr int stages = 4;
  constexpr int parts = 3;
  const LatticeSystem system(testing::all_grids().front(), {.side = 63, .samples = 1});
  const Hierarchy hierarchy = system.hierarchy({});
  const ensemble::Pattern& pattern = *hierarchy.levels()[0].pattern;
  const TileSchedule schedule(hierarchy.levels()[0], stages, parts);

  // The stages that each node has had, and the part that last touched it.
  std::vector<int> done(system.nodes->size(), 0);
  std::vector<int> part_of(system.nodes->size(), -1);
  const auto run = [&](GlobalIndex tile, int part) {
    for (int stage = 0; stage < stages; ++stage) {
      for (const Index i : schedule.rows(tile, stage)) {
        ASSERT_EQ(done[i]++, stage);
        part_of[i] = part;
        for (Index e = pattern.starts[i]; stage > 0 && e < pattern.starts[i + 1]; ++e) {
          const Index k = pattern.columns[e];
          ASSERT_GE(done[k], stage);
          ASSERT_TRUE(part < 0 || part_of[k] < 0 || part_of[k] == part);
        }
      }
    }
  };
  run(0, -1);
  for (int part = 0; part < parts; ++part) {
    const Interval tiles = schedule.tiles_of(part);
    for (GlobalIndex tile = tiles.begin; tile < tiles.end; ++tile) run(tile, part);
  }
  for (int stage = 1; stage < stages; ++stage) {
    system.nodes->update_ghosts(done);
    run(schedule.late_tile(stage), -1);
  }
  for (Index i = 0; i < pattern.rows(); ++i) ASSERT_EQ(done[i], stages);
}

}  // namespace
}  // namespace tutti::multigrid
