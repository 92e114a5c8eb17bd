#include "tutti/problem.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numbers>
#include <sstream>

#include "api/grid_system.hpp"
#include "support/input_error.hpp"

// The objectives and norms are those of tests/cases/expected.json, from a direct solver.
namespace tutti {
namespace {

using std::numbers::pi;

Problem interval() {
  Problem problem;
  problem.set("mesh.shape", "interval").set("mesh.cells", 64).set("samples.points", 7);
  problem.set("random.eta.type", "uniform").set("random.eta.min", 0.5).set("random.eta.max", 2);
  problem.set("pde.diffusion", [](const Point&, const Sample& sample) { return sample["eta"]; });
  problem.set("pde.source", 1).set("boundary.0.dirichlet", 0).set("objective.l2", 1e-4);
  problem.set("objective.target", [](const Point& p) { return std::sin(2 * pi * p[0]); });
  return problem;
}

Scenarios case_scenarios() {
  std::ifstream file(TUTTI_SOURCE_DIR "/tests/cases/scenarios.csv");
  std::string line;
  std::getline(file, line);
  EXPECT_EQ(line, "xi1,xi2,xi3,weight");
  Scenarios scenarios{{"xi1", "xi2", "xi3"}, {}};
  while (std::getline(file, line)) {
    std::replace(line.begin(), line.end(), ',', ' ');
    std::vector<double>& row = scenarios.rows.emplace_back(3);
    std::istringstream(line) >> row[0] >> row[1] >> row[2] >> scenarios.weights.emplace_back();
  }
  return scenarios;
}

TEST(Problem, GivesEachNodeOnceForAnyGroups) {
  for (const int groups : {1, world_size()}) {
    const Solution solution = interval().solve(MPI_COMM_WORLD, {groups});
    EXPECT_NEAR(solution.objective, 0.0651957738, 1e-8);
    std::vector<int> holders(65);
    double squared_norm = 0;
    for (std::size_t i = 0; i < solution.node_ids.size(); ++i) {
      const std::int64_t id = solution.node_ids[i];
      ++holders.at(id);
      EXPECT_EQ(solution.points[i][0] * 64, id);
      squared_norm += std::pow(solution.control[i], 2) / (id % 64 == 0 ? 128 : 64);
    }
    MPI_Allreduce(MPI_IN_PLACE, holders.data(), 65, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, &squared_norm, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    EXPECT_EQ(holders, std::vector<int>(65, 1));
    EXPECT_NEAR(std::sqrt(squared_norm), 22.321199, 1e-5);
    EXPECT_NEAR(solution.cost_mean, 0.0651957738 - 0.5e-4 * 22.321199 * 22.321199, 1e-7);
    EXPECT_EQ(solution.costs.size(), 7U);
  }
}

TEST(Problem, CallablesSeeDataAndFieldsWithoutTruncation) {
  Problem problem = interval();
  problem.set("data.k.file", TUTTI_SOURCE_DIR "/tests/fuzz/seeds/npy/doubles.npy");
  problem.set("mesh.cells", 2).set("mesh.refine", 4);
  problem.set("samples.method", "sobol").set("samples.count", 20);
  problem.set("random.g.type", "field").set("random.g.covariance", "exponential");
  problem.set("random.g.variance", 1).set("random.g.length", 0.1);
  // The array holds 0, 1 and 2.
  const double expected =
      problem.set("pde.diffusion", "exp(g) + 2*x").solve(MPI_COMM_WORLD).objective;
  problem.set("pde.diffusion",
              [](const Point&, const Sample& s) { return std::exp(s["g"]) + s["k"]; });
  EXPECT_NEAR(problem.solve(MPI_COMM_WORLD).objective / expected, 1, 1e-8);
}

TEST(Problem, TakesScenariosRegionsAndEveryBoundary) {
  const Scenarios scenarios = case_scenarios();
  Problem problem;
  problem.set("mesh.shape", "square").set("mesh.cells", 32).set_scenarios(scenarios);
  problem.set("pde.region.0.diffusion", [](const Point& p, const Sample& s) {
    return std::exp(0.5 * s["xi1"] + 0.4 * std::cos(pi * p[0]) * s["xi2"] +
                    0.4 * std::cos(pi * p[1]) * s["xi3"]);
  });
  problem.set("pde.reaction", "2 + x").set("pde.source", "5*xi2*x*y");
  problem.set("boundary.0.on", "left")
      .set("boundary.0.dirichlet", [&](const Point& p, const Sample& s) {
        return 0.3 * p[1] + 0.1 * scenarios.rows.at(s.index())[2];
      });
  problem.set_list("boundary.1.on", {"right"})
      .set("boundary.1.robin", 4)
      .set("boundary.1.neumann", 2);
  problem.set("boundary.2.on", "top").set("boundary.2.neumann", [](const Point& p) {
    return -p[0];
  });
  problem.set("objective.target", "1 + 0.2*sin(2*pi*y)").set("objective.l2", 1e-3);
  problem.set("objective.where", [](const Point& p) { return p[0] > 0.5; });
  EXPECT_NEAR(problem.solve(MPI_COMM_WORLD).objective, 0.02939104202, 3e-8);
}

TEST(Problem, CallablesSeeFieldsAsExpressionsDo) {
  Problem problem(TUTTI_SOURCE_DIR "/tests/cases/paper.toml");
  problem.set("mesh.cells", 8).set("samples.points", 3);
  const double by_expression = problem.solve(MPI_COMM_WORLD).objective;
  problem.set("pde.diffusion", [](const Point&, const Sample& s) { return std::exp(s["g"]); });
  EXPECT_NEAR(problem.solve(MPI_COMM_WORLD).objective, by_expression, 1e-9);
}

TEST(Problem, ScenariosReplaceTheSamplesOfAFile) {
  Problem problem(TUTTI_SOURCE_DIR "/tests/cases/cvar.toml");
  const Solution solution = problem.set_scenarios(case_scenarios()).solve(MPI_COMM_WORLD);
  EXPECT_NEAR(solution.objective, 0.1131803764, 1e-7);
  EXPECT_GT(solution.cvar.value(), solution.value_at_risk.value());
}

TEST(Problem, StaysOnItsCommunicatorAndPrintsOnlyWhenAsked) {
  if (world_rank() != world_size() - 1) return;
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  int lines = 0;
  const Solution solution =
      interval().set("objective.level", 0.9).solve(MPI_COMM_SELF, {.log = [&](const std::string&) {
                                                     ++lines;
                                                   }});
  EXPECT_EQ(testing::internal::GetCapturedStderr() + testing::internal::GetCapturedStdout(), "");
  EXPECT_EQ(solution.control.size(), 65U);
  EXPECT_EQ(solution.warnings.size(), 1U);
  EXPECT_GT(lines, 1);
}

TEST(Problem, ThrowsTypedErrorsOnAllRanks) {
  const auto refused = [](const Problem& problem, const std::string& phrase) {
    expect_input_error([&] { problem.solve(MPI_COMM_WORLD); }, {phrase});
  };
  const auto one = [](const Point&) { return 1.0; };
  refused(interval().set("objective.l2", -1), "problem: objective.l2");
  refused(interval().set("pde.sorce", 1), "source");
  refused(interval().set("mesh.cells", one), "takes a callable");
  refused(interval().set("pde.source", Function()), "empty");
  refused(interval().set("pde.diffusion", [](const Point& p) { return 0.9 - p[0]; }),
          "pde.diffusion");
  refused(interval().set("pde.source", [](const Point&, const Sample& s) { return s["etta"]; }),
          "'etta'");
  refused(interval().set_scenarios({{"eta"}, {{1}, {1, 2}}}), "row 1 has 2 values");
  refused(interval().set_scenarios({{"eta"}, {{1}, {2}}, {1, 0}}), "weight 1");
  if (world_size() > 1)
    refused(interval().set("mesh.cells", 8 + world_rank()), "same on all ranks");

  const auto failing = [](const Point& p) {
    return p[0] < 0.9 ? 1 : throw std::range_error("far");
  };
  EXPECT_THROW(interval().set("pde.source", failing).solve(MPI_COMM_WORLD), Error);
  Problem hurried(TUTTI_SOURCE_DIR "/tests/cases/mean.toml");
  EXPECT_THROW(hurried.set("solver.max_iterations", 1).solve(MPI_COMM_WORLD), NotConverged);
}

}  // namespace
}  // namespace tutti
