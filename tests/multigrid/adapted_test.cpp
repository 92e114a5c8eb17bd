#include <gtest/gtest.h>

#include <Eigen/LU>
#include <numeric>

#include "multigrid/cycle.hpp"
#include "multigrid/lattice_system.hpp"
#include "multigrid/levels/adapted_hierarchy.hpp"
#include "multigrid/levels/own_weights.hpp"
#include "multigrid/pace.hpp"
#include "support/grids.hpp"

namespace tutti::multigrid {
namespace {

constexpr double any_size = 1e9;

TEST(SparseSolver, SolvesTheStatesExactly) {
  for (const parallel::Grid& grid : testing::all_grids()) {
    // Its largest front takes several tiles, and its samples two blocks.
    const LatticeSystem system(grid, {.side = 15, .samples = 18});
    const Hierarchy hierarchy = system.hierarchy({});
    const auto adapted = hierarchy.adapted();
    const Levels finest = adapted->down_to(0, any_size).value();
    Cycle<double> cycle(finest, system.stiffness, system.local_samples(), {});
    cycle.couple(nullptr);
    const Vector<double> b = system.distribute(system.some_right_hand_side());
    Vector<double> x = system.distribute(Eigen::VectorXd::Zero(system.size()));
    Vector<double> product = system.distribute(Eigen::VectorXd::Zero(system.size()));
    cycle.apply(b, x);
    apply({system.nodes.get(), &system.stiffness, nullptr, system.local_samples()}, x, product);
    for (Index i = 0; i < system.nodes->owned(); ++i) {
      for (Index j = 0; j < system.local_samples(); ++j) {
        ASSERT_NEAR(product.state().at(i, j), b.state().at(i, j), 1e-12);
      }
    }
  }
}

TEST(SparseSolver, RefinesToTheDenseSolution) {
  for (const parallel::Grid& grid : testing::all_grids()) {
    const LatticeSystem system(grid, {.rank_one = true, .coupling = 2});
    const Hierarchy hierarchy = system.hierarchy({});
    const auto adapted = hierarchy.adapted();
    Cycle<double> cycle(adapted->down_to(0, any_size).value(), system.stiffness,
                        system.local_samples(), {});
    cycle.couple(&system.coupling);
    const Operator<double> k{system.nodes.get(), &system.stiffness, &system.coupling,
                             system.local_samples()};
    const Eigen::VectorXd whole = system.some_right_hand_side();
    const Vector<double> b = system.distribute(whole);
    Vector<double> x = system.distribute(0 * whole);
    Vector<double> r = system.distribute(0 * whole);
    Vector<double> change = system.distribute(0 * whole);
    // Each solve leaves a few hundredths of the control's error.
    for (int step = 0; step < 10; ++step) {
      residual(k, system.as_right_hand_side(b), x, hierarchy.squared_weights(), 1, r);
      cycle.apply(r, change);
      VectorSpace(*system.nodes, {}, k.parts()).add<double, double>({{1, &change}}, x);
    }
    EXPECT_LT(system.distance(x, system.dense().inverse() * whole), 1e-9);
  }
}

TEST(Factors, KeepTheSignsOfPivots) {
  const ensemble::Pattern pattern({0, 2, 5, 7}, {0, 1, 1, 0, 2, 2, 1},
                                  ensemble::Pattern::Storage::general);
  const Eigen::Matrix3d a{{-1, -2, 0}, {0.5, 3, -1}, {0, -4, -2}};
  std::vector<double> values(pattern.slot_count);
  std::vector<double> transposed(pattern.slot_count);
  for (Index i = 0; i < pattern.rows(); ++i) {
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      values[pattern.slots[e]] = a(i, pattern.columns[e]);
      transposed[pattern.slots[e]] = a(pattern.columns[e], i);
    }
  }
  const FactorPlan plan(pattern);
  const Factors factors(plan, pattern, values, transposed);
  const Eigen::Vector3d exact(1, 2, 3);
  Eigen::Vector3d state = a * exact;
  Eigen::Vector3d adjoint = a.transpose() * exact;
  factors.solve(Rows::state, state.data());
  factors.solve(Rows::adjoint, adjoint.data());
  EXPECT_LT((state - exact).norm(), 1e-5);  // They are kept in single precision.
  EXPECT_LT((adjoint - exact).norm(), 1e-5);
}

TEST(FactorPlan, HasTheFillOfNestedDissection) {
  const LatticeSystem system(parallel::Grid(parallel::Communicator(MPI_COMM_SELF), 1),
                             {.side = 63, .samples = 1});
  const FactorPlan plan(*system.stiffness.matrix.pattern);
  // George's bound for a lattice of side k is 31/4 k² log₂ k entries; a band would have k³.
  EXPECT_LT(plan.entries, 31 * 63 * 63 * 6 / 4 / 2);
  const auto add_pivots = [](Index sum, const auto& front) { return sum + front.pivots; };
  EXPECT_EQ(std::accumulate(plan.fronts.begin(), plan.fronts.end(), 0, add_pivots), 63 * 63);
}

TEST(OwnWeights, AgreeOnGhosts) {
  for (const parallel::Grid& grid : testing::all_grids()) {
    const LatticeSystem system(grid, {.side = 31, .samples = 4});
    const Hierarchy hierarchy = system.hierarchy({});
    const auto adapted = hierarchy.adapted();
    const Levels levels = adapted->down_to(adapted->depth_for(3000, 1), any_size).value();
    ASSERT_GT(levels.list.size(), 1U);
    const Transfer& transfer = levels.list[0].coarser->transfer();
    const OwnWeights weights = own_weights(transfer, system.stiffness);
    const SparseRows& p = transfer.prolongation;
    std::vector<double> interpolated(p.rows());
    for (Index i = 0; i < p.rows() && system.local_samples() > 0; ++i) {
      for (Index e = p.starts[i]; e < p.starts[i + 1]; ++e) {
        interpolated[i] +=
            weights.at(e, 0) * static_cast<double>(transfer.coarse->ids()[p.columns[e]]);
      }
    }
    std::vector<double> from_owners = interpolated;
    system.nodes->update_ghosts(from_owners);
    EXPECT_EQ(interpolated, from_owners);
  }
}

TEST(Pace, IsPoorOnlyWhereAChangeWouldPay) {
  const auto after = [](int cycles, double rate) {
    Pace pace(2, -std::log(0.3), 3);
    for (int cycle = 1; cycle <= cycles; ++cycle) pace.record(std::pow(rate, cycle));
    return pace;
  };
  EXPECT_FALSE(after(2, 0.9).is_poor(1e-9));
  EXPECT_TRUE(after(3, 0.9).is_poor(1e-9));
  EXPECT_FALSE(after(3, 0.3).is_poor(1e-9));
  EXPECT_FALSE(after(3, 0.5).is_poor(0.05));

  // Short solves add up.
  Pace pace = after(3, 0.5);
  for (int solve = 0; solve < 8; ++solve) {
    pace.begin_solve();
    for (const double norm : {0.5, 0.25, 0.125}) pace.record(norm);
  }
  EXPECT_TRUE(pace.is_poor(0.05));
}

}  // namespace
}  // namespace tutti::multigrid
