#include <gtest/gtest.h>

#include <numbers>

#include "optimize/direct_problem.hpp"
#include "support/grids.hpp"

namespace tutti::optimize {
namespace {

/// Blobs of about a tenth of the side, which lie elsewhere in each sample.
const std::string blobs = "(sin(17*x + 3*a)*sin(13*y + 5*b) + 0.6*sin(29*x - 23*y + 7*a*b))";

Example medium(const std::string& diffusion, GlobalIndex cells = 80) {
  Example example;
  example.mesh.cells = cells;
  example.samples = 5;
  example.model.diffusion = {diffusion, "diffusion"};
  example.model.target = {"sin(pi*x)*y", "target"};
  example.model.boundaries[0].facets.on = {"left", "right"};
  return example;
}

Options with_l2(double l2) {
  Options options;
  options.control.l2 = l2;
  return options;
}

int cycles_to_optimum(const Example& example, const Options& options = with_l2(1e-4)) {
  return expect_optimal(example, DirectProblem(example), options).iterate.cycles;
}

Solution solved(const Example& example, const Options& options) {
  return solve(example.assemble(testing::all_grids().front()), options);
}

TEST(HardMedia, TakeFewCycles) {
  for (const std::string& diffusion :
       {"exp(5*" + blobs + ")", blobs + " > 0.3 ? 1e4 : 1",
        std::string("exp(a/2) * (sin(23*x)*sin(19*y) > 0.3 ? 1e4 : 1)")}) {
    EXPECT_LE(cycles_to_optimum(medium(diffusion)), 20) << diffusion;
  }
}

TEST(HardMedia, TakeFewCyclesAcrossAThinWall) {
  Options options = with_l2(1e-4);
  options.tolerance = 1e-10;  // The check of optimality amplifies the residual by the contrast.
  EXPECT_LE(cycles_to_optimum(medium("exp(a/2) * (abs(x - 0.43) < 0.015 ? 1e-5 : 1)"), options),
            20);
}

TEST(HardMedia, TakeFewCyclesInThinCells) {
  Example example = medium("exp(a/2 + b*x/2) * (abs(z - 0.005) < 0.001 ? 1e-4 : 1)", 12);
  example.mesh.shape = mesh::Shape::cube;
  example.mesh.scale = {1, 1, 0.01};
  EXPECT_LE(cycles_to_optimum(example), 20);
}

TEST(HardMedia, TakeFewCyclesForACheapControlFarFromWhatIsObserved) {
  Example example = medium("exp(" + blobs + ")");
  example.model.control.where.where = {"(x - 0.3)^2 + (y - 0.3)^2 < 0.02", "control"};
  example.model.observed.where = {"(x - 0.7)^2 + (y - 0.7)^2 < 0.02", "observed"};
  EXPECT_LE(cycles_to_optimum(example, with_l2(1e-9)), 30);
}

TEST(HardMedia, TakeFewCyclesForACheapControlBesideWhatIsObserved) {
  Example example = medium("exp(" + blobs + ")");
  example.model.observed.where = {"x > 0.5", "observed"};
  Options options = with_l2(1e-9);
  options.tolerance = 1e-12;  // The check of optimality amplifies the error by 1/ν.
  for (const std::string edge : {"0.5", "0.47", "0.4", "0.3"}) {
    example.model.control.where.where = {"x < " + edge, "control"};
    EXPECT_LE(cycles_to_optimum(example, options), 30) << edge;
  }
}

TEST(HardMedia, TakeFewCyclesWhereAFlowEntersThroughAFreeSide) {
  for (const std::string& diffusion : {std::string("exp(a/2) / 100"), "exp(5*" + blobs + ")"}) {
    Example example = medium(diffusion);
    example.model.velocity = {{{"30", "velocity"}, {"10", "velocity"}}, false, "velocity"};
    EXPECT_LE(cycles_to_optimum(example), 30) << diffusion;
  }
}

TEST(HardMedia, WorkWithBoundsAndRisks) {
  Example example = medium(blobs + " > 0.3 ? 1e4 : 1", 48);
  example.samples = 19;
  Options options = with_l2(1e-4);
  options.control = {1e-4, 1e-4, -5, 10};
  EXPECT_LE(cycles_to_optimum(example, options), 40);
  options.risk = {RiskKind::cvar, 0.8, 1e-3};
  for (const bool copies : {true, false}) {
    options.copies_samples = copies;
    EXPECT_LE(cycles_to_optimum(example, options), 200);
  }
}

TEST(HardMedia, AreSolvedOnThePlainLevelsIfMemoryIsShort) {
  const Example example = medium("exp(a/2) * (sin(23*x)*sin(19*y) > 0.3 ? 400 : 1)", 32);
  Options options = with_l2(1e-4);
  const int with_memory = cycles_to_optimum(example, options);
  options.linear.memory = {0, 0};
  EXPECT_GT(cycles_to_optimum(example, options), 2 * with_memory);
}

TEST(Rounding, DoesNotFailALongInterval) {
  // With the target s = sin(πx) and μ = π², the objective is  ν μ² / (1 + ν μ²) / 4.
  Example example = medium("1", 100'000);
  example.mesh.shape = mesh::Shape::interval;
  example.samples = 1;
  example.model.target = {"sin(pi*x)", "target"};
  const Solution solution = solved(example, with_l2(1e-4));
  const double product = 1e-4 * std::pow(std::numbers::pi, 4);
  EXPECT_EQ(solution.status, Status::converged) << solution.reason;
  EXPECT_NEAR(solution.objective / (product / (1 + product) / 4), 1, 1e-6);
  EXPECT_NE(solution.notice.find("rounding"), std::string::npos);
}

TEST(Rounding, DoesNotFailAnInsulatedBody) {
  Example example;
  example.mesh.cells = 48;
  example.model.boundaries.clear();
  // The objective has a limit as the reaction vanishes, and is smooth in it near there.
  const auto objective_at = [&](double reaction) {
    example.model.reaction = fem::Coefficient(reaction);
    const DirectProblem direct(example);
    fem::DiscreteProblem problem = example.assemble(testing::all_grids().front());
    const auto nodes = problem.nodes;
    return direct.objective(with_l2(1e-4),
                            direct.control_of(solve(std::move(problem), with_l2(1e-4)), *nodes));
  };
  const double limit = 3 * objective_at(1e-3) - 3 * objective_at(2e-3) + objective_at(3e-3);
  example.model.reaction = fem::Coefficient(1e-8);
  const Solution solution = solved(example, with_l2(1e-4));
  EXPECT_EQ(solution.status, Status::converged) << solution.reason;
  EXPECT_NEAR(solution.objective / limit, 1, 1e-6);
  EXPECT_LE(solution.iterate.cycles, 30);
}

TEST(Rounding, IsNotBlamedForAStallFarAboveIt) {
  Options options = with_l2(1e-4);
  options.linear.hierarchy.coarsest_nodes = 4;
  options.linear.cycle = {multigrid::Smoother::jacobi, 1, 0, 1e-6};
  options.linear.restart = 1;
  const Solution solution = solved(Example(), options);
  EXPECT_EQ(solution.status, Status::not_converged);
  EXPECT_EQ(solution.reason, "the residual has stopped falling");
}

}  // namespace
}  // namespace tutti::optimize
