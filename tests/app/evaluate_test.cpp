#include "app/launch.hpp"

namespace tutti::test {
namespace {

class Evaluate : public ProgramTest {
 protected:
  void solve_case(const std::string& name) {
    problem = case_file(name + ".toml");
    ASSERT_TRUE(exits(0, tutti() + Words{"solve", problem, "--output", "control"}));
  }
  Words evaluate(int ranks = 1) const {
    return tutti(ranks) + Words{"evaluate", problem, "--control", "control", "--output", "out"};
  }

  std::string problem;
};

TEST_F(Evaluate, GivesTheOptimumOnTheSamplesOfTheSolve) {
  for (const char* name : {"cvar-sparse", "boundary", "mixed", "entropic"}) {
    solve_case(name);
    ASSERT_TRUE(exits(0, evaluate(name[0] == 'c' ? 3 : 1)));
    EXPECT_NEAR(number("out", "/objective") / expected_objective(name), 1, 1e-6) << name;
    for (const char* key : {"/control_norm", "/cost/mean", "/cost/std"}) {
      EXPECT_NEAR(number("out", key) / number("control", key), 1, 1e-6) << name << key;
    }
  }
}

TEST_F(Evaluate, StreamsManySamplesInTheMemoryOfAFew) {
  if (is_sanitized) GTEST_SKIP() << "the sanitizer takes memory of its own";
  solve_case("interval");
  const Words sampled = set({"samples.method=monte-carlo", "objective.level=0.9"});
  ASSERT_TRUE(exits(0, evaluate() + sampled + set({"samples.count=1000"})));
  const double few = number("out", "/peak_memory_bytes");
  const double error = number("out", "/cost/standard_errors/mean");
  ASSERT_TRUE(exits(0, evaluate() + sampled + set({"samples.count=1e5"})));
  EXPECT_LT(number("out", "/peak_memory_bytes"), few + 1e5 * 8 * sizeof(double));
  EXPECT_NEAR(number("out", "/cost/standard_errors/mean") / error, 0.1, 0.02);
  // The solve's Gauss rule integrates the same cost.
  EXPECT_NEAR(number("out", "/cost/mean"), number("control", "/cost/mean"), 4 * 0.1 * error);
}

TEST_F(Evaluate, AGroupMayRunOutOfSamples) {
  solve_case("interval");
  const Words sampled = set({"samples.method=sobol", "samples.count=513"});
  ASSERT_TRUE(exits(0, evaluate() + sampled));
  const double alone = number("out", "/objective");
  ASSERT_TRUE(exits(0, evaluate(2) + sampled + Words{"--sample-groups", "2"}));
  EXPECT_NEAR(number("out", "/objective") / alone, 1, 1e-8);
}

TEST_F(Evaluate, SparesTheControl) {
  const std::string file = case_file("interval.toml");
  ASSERT_TRUE(exits(0, tutti() + Words{"solve", file}));
  const std::string before = contents(scratch / "interval.out/solution.h5");
  const Words command = tutti() + Words{"evaluate", file, "--control", "interval.out/"};
  EXPECT_TRUE(exits(0, command));
  EXPECT_EQ(summary("interval.out/evaluation").at("command"), "evaluate");
  EXPECT_TRUE(fails(2, command + Words{"--output", "interval.out"}, {"would replace the control"}));
  EXPECT_EQ(contents(scratch / "interval.out/solution.h5"), before);
}

TEST_F(Evaluate, SaysWhenItCannot) {
  solve_case("local");
  EXPECT_TRUE(fails(2, evaluate(2) + set({"mesh.cells=16"}), {"another mesh"}));
  EXPECT_TRUE(
      fails(2, evaluate() + set({"control.kind=boundary", "control.where=1", "boundary.0.on=left"}),
            {"control.kind"}));
  EXPECT_TRUE(fails(2, evaluate() + set({"pde.diffusion=xi1"}), {"pde.diffusion"}));
  EXPECT_FALSE(fs::exists(scratch / "out"));
  EXPECT_TRUE(exits(3, evaluate() + set({"solver.max_iterations=1"})));
  EXPECT_EQ(summary("out").at("status"), "not-converged");
}

}  // namespace
}  // namespace tutti::test
