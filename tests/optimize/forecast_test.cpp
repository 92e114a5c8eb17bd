// Risk-averse problems with enough nodes for a coarse level to forecast the tail.

#include <gtest/gtest.h>

#include "optimize/direct_problem.hpp"
#include "support/grids.hpp"

namespace tutti::optimize {
namespace {

Example enlarged(Example example) {
  example.mesh.cells = 40;
  example.samples = 80;
  return example;
}

Options averse_options(ControlCost cost = {1e-4}) {
  Options options;
  options.control = cost;
  options.risk = {.kind = RiskKind::cvar, .level = 0.9, .smoothing = 1e-3};
  options.linear.hierarchy.coarsest_nodes = 30;
  return options;
}

/// Its costs differ mostly by a ripple in the target, which no coarse level sees.
Example misleading_example() {
  Example example = enlarged({});
  example.model.target = {"exp(y^2)*sin(2*pi*x)*sin(2*pi*y) + 0.4*b*cos(40*pi*x)", "target"};
  return example;
}

TEST(Forecast, LeadsToTheOptimumForEveryKindOfControl) {
  int number = 0;
  for (const Example& small : every_kind_of_control()) {
    const Example example = enlarged(small);
    const DirectProblem direct(example);
    for (const ControlCost& cost : {ControlCost{1e-4}, ControlCost{1e-4, 1e-3, -8, 20}}) {
      SCOPED_TRACE(::testing::Message() << "combination " << number++);
      expect_optimal(example, direct, averse_options(cost));
    }
  }
}

TEST(Forecast, LeadsToTheOptimumWhereEverySampleHasAWeight) {
  const Example example = enlarged(awkward_example());
  const DirectProblem direct(example);
  Options options = averse_options();
  options.risk.mix = 0.5;
  expect_optimal(example, direct, options);
  options.risk = {.kind = RiskKind::entropic, .aversion = 200};
  expect_optimal(example, direct, options);
}

TEST(Forecast, LeadsToTheOptimumFromAggregates) {
  Example example = enlarged(awkward_example());
  Options options = averse_options({1e-4, 1e-3, -8, 20});
  options.linear.hierarchy.coarsening = multigrid::Coarsening::algebraic;
  expect_optimal(example, DirectProblem(example), options);
}

TEST(Forecast, SparesNewtonStepsOnTheFinestLevel) {
  Example example;
  example.mesh.cells = 64;
  example.samples = 160;
  const auto steps = [&](Index coarsest_nodes) {
    Options options = averse_options();
    options.risk.smoothing = 1e-2;
    options.linear.hierarchy.coarsest_nodes = coarsest_nodes;
    const Solution solution = solve(example.assemble(testing::all_grids().back()), options);
    EXPECT_EQ(solution.status, Status::converged);
    return solution.iterate.newton_iterations;
  };
  // The coarsest level is never asked, so a hierarchy that ends at 289 nodes has no forecast.
  EXPECT_LT(steps(30), steps(300));
}

TEST(Forecast, IsCorrectedWhenItMissesTheTail) {
  const Example example = misleading_example();
  expect_optimal(example, DirectProblem(example), averse_options());
}

TEST(Forecast, SurvivesAStopAtEveryChance) {
  const Observer impatient{.progress = {}, .should_stop = [](const Iterate&) { return true; }};
  const parallel::Grid grid = testing::all_grids().back();
  const Options options = averse_options();
  for (const Example& example : {enlarged({}), misleading_example()}) {
    Solution solution = solve(example.assemble(grid), options, impatient);
    EXPECT_EQ(solution.status, Status::interrupted);
    for (int resumes = 0; solution.status == Status::interrupted && resumes < 200; ++resumes) {
      solution = solve(example.assemble(grid), options, impatient, std::move(solution.iterate));
    }
    EXPECT_EQ(solution.status, Status::converged);
    EXPECT_NEAR(solution.objective / solve(example.assemble(grid), options).objective, 1, 1e-8);
  }
}

}  // namespace
}  // namespace tutti::optimize
