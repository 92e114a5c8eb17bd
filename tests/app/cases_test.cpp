#include <omp.h>

#include <nlohmann/json.hpp>

#include "app/solve.hpp"
#include "io/problem_file.hpp"
#include "io/scratch.hpp"

namespace tutti::test {
namespace {

const fs::path cases_folder = TUTTI_SOURCE_DIR "/tests/cases";

struct Layout {
  int groups;
  int threads;
};

/// Over the runs on 1 to 4 ranks: 1, 2 and 3 space ranks, 2 groups, and 2 x 2.
std::vector<Layout> layouts_of(int ranks) {
  if (ranks == 1) return {{1, 1}, {1, 2}};
  if (ranks == 2) return {{1, 2}, {2, 1}};
  if (ranks == 3) return {{1, 1}};
  return {{2, 1}};
}

io::Summary solved(const std::string& name, const std::vector<std::string>& overrides,
                   Layout layout, MPI_Comm ranks = MPI_COMM_WORLD) {
  omp_set_num_threads(layout.threads);
  app::Run run{parallel::Communicator(ranks), layout.groups};
  const io::Problem problem =
      io::read_problem(cases_folder / (name + ".toml"), overrides, run.ranks);
  const app::Discretisation discrete(problem, run);
  const app::Outcome solution = app::optimise(problem, discrete, run);
  EXPECT_EQ(solution.status, optimize::Status::converged) << name << ": " << solution.reason;
  return app::summarise_solve(problem, discrete, solution, run.reporter);
}

int world_size() { return parallel::Communicator(MPI_COMM_WORLD).size(); }

class Case : public testing::TestWithParam<const char*> {};

TEST_P(Case, MatchesADirectSolver) {
  const fs::path path = cases_folder / GetParam();
  const nlohmann::json expected =
      nlohmann::json::parse(contents(path.parent_path() / "expected.json"))
          .at(path.filename().string());
  const double tolerance = expected.at("relative_tolerance");
  for (const Layout layout : layouts_of(world_size())) {
    const io::Summary summary = solved(GetParam(), {}, layout);
    EXPECT_EQ(summary.nodes, expected.at("nodes").get<GlobalIndex>());
    EXPECT_EQ(summary.samples, expected.at("samples").get<GlobalIndex>());
    EXPECT_NEAR(summary.objective / expected.at("objective").get<double>(), 1, tolerance);
    EXPECT_NEAR(summary.control_norm / expected.at("control_norm").get<double>(), 1, tolerance);
    EXPECT_EQ(summary.actuators.size(), expected.value("actuators", nlohmann::json()).size());
    for (const io::ActuatorSummary& actuator : summary.actuators) {
      EXPECT_NEAR(actuator.value / expected.at("actuators").at(actuator.name).get<double>(), 1,
                  tolerance);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Cases, Case,
                         testing::Values("paper", "mean", "local", "boundary", "interval", "cube",
                                         "mixed", "sparse", "sparse-consistent", "cvar",
                                         "cvar-sparse", "entropic", "wide/wells", "wide/heaters",
                                         "wide/ceiling", "wide/surface", "wide/plume", "wide/cubic",
                                         "wide/wafer"));

// One free node, with A = 4 eta, M = 1/3 and B = 1/2, and a target of 1 there and 0 at the ends.
// For eta = 5/4, the mean of its range, y = u/10, and the objective is (y - 1)²/6 + u²/400.
TEST(Cases, OneNodeAndOneSampleMatchTheFormula) {
  for (const int groups : {1, world_size()}) {
    const io::Summary summary = solved("interval",
                                       {"mesh.cells=2", "samples.points=1", "pde.source=0",
                                        "objective.target=4*x*(1-x)", "objective.l2=0.01"},
                                       {groups, 2});
    EXPECT_NEAR(summary.objective, 0.1, 1e-9);
  }
}

TEST(Cases, AwkwardSizesAgreeWithOneRank) {
  const std::vector<std::vector<std::string>> changes = {
      {"samples.points=1"},
      {"mesh.cells=22", "samples.method=sobol", "samples.count=17"},
      {"mesh.cells=6", "mesh.refine=2", "samples.method=monte-carlo", "samples.count=3"}};
  for (const auto& overrides : changes) {
    const double alone = solved("paper", overrides, {1, 1}, MPI_COMM_SELF).objective;
    for (const int groups : {0, 1, world_size()}) {
      EXPECT_NEAR(solved("paper", overrides, {groups, 1}).objective / alone, 1, 1e-7);
    }
  }
}

TEST(Cases, OtherUnitsChangeNothing) {
  const io::Summary plain = solved("mean", {}, {1, 1});
  const io::Summary scaled =
      solved("mean",
             {"pde.diffusion=1e-12*exp(0.5*xi1 + 0.4*cos(pi*x)*xi2 + 0.4*cos(pi*y)*xi3)",
              "objective.l2=1e20"},
             {1, 1});
  EXPECT_NEAR(scaled.objective / plain.objective, 1, 1e-7);
  EXPECT_LE(std::abs(scaled.linear_iterations - plain.linear_iterations), 2);
}

}  // namespace
}  // namespace tutti::test
