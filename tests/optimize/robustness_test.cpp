#include <gtest/gtest.h>

#include <numbers>

#include "optimize/direct_problem.hpp"
#include "support/grids.hpp"

namespace tutti::optimize {
namespace {

Solution solve_example(const Example& example, const Options& options,
                       const Observer& observer = {}, std::optional<Iterate> start = {}) {
  return solve(example.assemble(testing::all_grids().front()), options, observer, std::move(start));
}

std::vector<Options> one_of_each_method() {
  std::vector<Options> all;
  for (const Preset preset : {Preset::fast, Preset::paper}) {
    Options options;
    options.use_preset(preset);
    options.control.l2 = 1e-4;
    options.linear.restart = preset == Preset::paper ? 10 : 0;
    all.insert(all.end(), 3, options);
    all[all.size() - 2].control = {1e-4, 1e-3, -20, 20};
    all.back().risk = {RiskKind::cvar, 0.8, 1e-2};
  }
  return all;
}

TEST(Convergence, IsOfSecondOrderForAManufacturedSolution) {
  // With the target s = sin(πx) sin(πy) and μ = 2π², the control is  μ s / (1 + ν μ²).
  constexpr double nu = 1e-3;
  constexpr double mu = 2 * std::numbers::pi * std::numbers::pi;
  Example example;
  example.samples = 1;
  example.model.diffusion = fem::Coefficient(1.0);
  example.model.target = {"sin(pi*x)*sin(pi*y)", "target"};
  Options options;
  options.control.l2 = nu;
  const auto error = [&](GlobalIndex cells) {
    example.mesh.cells = cells;
    return solve_example(example, options).control_norm - mu / (1 + nu * mu * mu) / 2;
  };
  EXPECT_NEAR(error(20) / error(40), 4, 0.1);
  EXPECT_NEAR(error(40) / error(80), 4, 0.05);
}

TEST(Convergence, TakesFewCyclesForAnyPenaltyAndMesh) {
  Example example;
  example.mesh.shape = mesh::Shape::l_shape;
  Options options;
  for (const GlobalIndex cells : {16, 46, 64}) {
    for (const double nu : {1e-2, 1e-6, 1e-10}) {
      example.mesh.cells = cells;
      options.control.l2 = nu;
      const Solution solution = solve_example(example, options);
      EXPECT_EQ(solution.status, Status::converged);
      EXPECT_LE(solution.iterate.cycles, 15) << cells << " cells, ν = " << nu;
    }
  }
}

TEST(Convergence, TakesFewCyclesWithAPenaltyForDirichletValues) {
  Example example;
  example.mesh.cells = 32;
  example.model.boundaries[0].dirichlet.reset();
  example.model.boundaries[0].robin = fem::Coefficient(1e12);
  Options options;
  options.control.l2 = 1e-4;
  const Solution solution = solve_example(example, options);
  EXPECT_EQ(solution.status, Status::converged);
  EXPECT_LE(solution.iterate.cycles, 15);
}

TEST(Convergence, KeepsTheObjectiveAccurateForATinyPenalty) {
  Example example;
  example.mesh.cells = 16;
  example.samples = 5;
  const DirectProblem direct(example);
  Options options;
  options.control.l2 = 1e-11;
  fem::DiscreteProblem problem = example.assemble(testing::all_grids().front());
  const auto nodes = problem.nodes;
  const Solution solution = solve(std::move(problem), options);
  EXPECT_NEAR(solution.objective / direct.objective(options, direct.control_of(solution, *nodes)),
              1, 1e-7);
}

TEST(Convergence, DoesNotDependOnUnits) {
  Example scaled;
  scaled.model.diffusion = {"1e-18*exp(0.5*a + 0.4*cos(pi*x)*b)", "diffusion"};
  for (Options options : one_of_each_method()) {
    const Solution plain = solve_example(Example(), options);
    const ControlCost cost = options.control;
    options.control = {cost.l2 * 1e36, cost.l1 * 1e18, cost.lower * 1e-18, cost.upper * 1e-18};
    const Solution other = solve_example(scaled, options);
    EXPECT_NEAR(other.objective / plain.objective, 1, 1e-8);
    EXPECT_NEAR(other.iterate.cycles, plain.iterate.cycles, 2 + plain.iterate.cycles / 20.0);
  }
}

TEST(Convergence, DoesNotDependOnWhereTheScaleOfTheStateBegins) {
  Example raised;
  raised.model.boundaries[0].dirichlet = fem::Coefficient(1e4);
  raised.model.target = {"1e4 + exp(y^2)*sin(2*pi*x)*sin(2*pi*y)", "target"};
  for (const Options& options : one_of_each_method()) {
    const Solution solution = solve_example(raised, options);
    EXPECT_EQ(solution.status, Status::converged) << solution.reason;
    EXPECT_NEAR(solution.objective / solve_example(Example(), options).objective, 1, 1e-7);
  }
}

TEST(Convergence, ReachesASharpCvarOfWidelyDifferingSamples) {
  Example example;
  example.model.diffusion = {"exp(3*a + 2*cos(pi*x)*b)", "diffusion"};
  Options options;
  options.control = {.l2 = 1e-6, .upper = 10};
  options.risk = {RiskKind::cvar, 0.8, 1e-4};
  const DirectProblem direct(example);
  fem::DiscreteProblem problem = example.assemble(testing::all_grids().back());
  const auto nodes = problem.nodes;
  const Solution solution = solve(std::move(problem), options);
  EXPECT_EQ(solution.status, Status::converged) << solution.reason;
  EXPECT_NEAR(solution.objective / direct.objective(options, direct.control_of(solution, *nodes)),
              1, 1e-6);
}

TEST(Convergence, TakesFewStepsToABangBangControl) {
  Example example;
  example.mesh.cells = 48;
  example.samples = 6;
  example.model.boundaries[0].facets.on = {"left", "right"};
  example.model.target = {"sin(pi*x) * y", "target"};
  Options options;
  options.control = {.l2 = 1e-8, .lower = -3, .upper = 6};
  options.tolerance = 1e-12;  // The check divides what is left by ν.
  const Solution solution = expect_optimal(example, DirectProblem(example), options);
  EXPECT_LE(solution.iterate.newton_iterations, 40);
  EXPECT_GT(solution.shares.lower + solution.shares.upper, 0.9);
}

TEST(Convergence, TurnsToDoublePrecisionWhereSingleIsNotEnough) {
  Example example;
  example.mesh.shape = mesh::Shape::interval;
  example.mesh.cells = 40000;
  example.samples = 2;
  example.model.target = {"sin(pi*x)", "target"};
  Options options;
  options.control.l2 = 1e-2;
  options.tolerance = 1e-6;
  const Solution solution = solve_example(example, options);
  EXPECT_EQ(solution.status, Status::converged);
  EXPECT_LE(solution.iterate.cycles, 20);
}

TEST(Ending, AnActiveSetThatMovesNodeByNodeIsNoStall) {
  Example example;
  example.mesh = {.shape = mesh::Shape::interval, .cells = 100, .file = {}};
  example.samples = 3;
  example.model.source = {"5*a", "source"};
  example.model.target = {"x > 0.5", "target"};
  Options options;
  options.control = {.l2 = 1e-8, .lower = 1};
  const Solution solution = solve_example(example, options);
  EXPECT_EQ(solution.status, Status::converged) << solution.reason;
}

TEST(Convergence, TurnsToDoublePrecisionWhenOnlyCoarseLevelsNeedIt) {
  Example example;
  example.mesh.shape = mesh::Shape::cube;
  example.mesh.cells = 14;
  example.model.diffusion = {"exp(a) * ((x-0.4)^2 + (y-0.55)^2 < 0.1 ? 1e-4 : 1)", "diffusion"};
  Options options;
  options.control.l2 = 1e-4;
  options.linear.hierarchy.coarsening = multigrid::Coarsening::algebraic;
  const Solution solution = solve_example(example, options);
  EXPECT_EQ(solution.status, Status::converged);
  EXPECT_LE(solution.iterate.cycles, 40);
}

TEST(Ending, AMissedToleranceIsNeverASuccess) {
  for (Options options : one_of_each_method()) {
    options.max_iterations = 3;
    const Solution starved = solve_example(Example(), options);
    EXPECT_EQ(starved.status, Status::not_converged);
    EXPECT_EQ(starved.iterate.cycles, 3);
    EXPECT_GT(starved.residual, options.tolerance);
  }
}

TEST(Ending, AnUnreachableToleranceKeepsTheBestIterate) {
  for (Options options : one_of_each_method()) {
    const double objective = solve_example(Example(), options).objective;
    options.tolerance = 1e-19;
    const Solution solution = solve_example(Example(), options);
    // The paper's Algorithm 2 ends its inner solves above the level of rounding.
    const bool gets_there = options.preset == Preset::fast || options.control.l1 == 0;
    EXPECT_EQ(solution.status, gets_there ? Status::converged : Status::not_converged);
    EXPECT_EQ(solution.notice.find("rounding") != std::string::npos, gets_there);
    EXPECT_LT(solution.iterate.cycles, options.max_iterations) << solution.reason;
    EXPECT_NEAR(solution.objective / objective, 1, 1e-8);
  }
}

TEST(Ending, ASolveThatIsStoppedAtEveryChanceStillGetsThere) {
  for (const Options& options : one_of_each_method()) {
    const Observer impatient{.progress = {}, .should_stop = [](const Iterate&) { return true; }};
    Solution solution = solve_example(Example(), options, impatient);
    EXPECT_EQ(solution.status, Status::interrupted);
    for (int resumes = 0; solution.status == Status::interrupted && resumes < 200; ++resumes) {
      solution = solve_example(Example(), options, impatient, std::move(solution.iterate));
    }
    EXPECT_EQ(solution.status, Status::converged);
    EXPECT_NEAR(solution.objective / solve_example(Example(), options).objective, 1, 1e-8);
  }
}

}  // namespace
}  // namespace tutti::optimize
