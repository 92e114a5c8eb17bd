// Inputs that are easily misread. The objectives were computed without this program.

#include "app/launch.hpp"

namespace tutti::test {
namespace {

class Plausibility : public ProgramTest {
 protected:
  static std::string pitfall(const std::string& name) {
    return TUTTI_SOURCE_DIR "/tests/pitfalls/" + name + "/problem.toml";
  }
};

TEST_F(Plausibility, AChainedComparisonMeansWhatItDoesOnPaper) {
  ASSERT_TRUE(exits(0, tutti() + Words{"solve", pitfall("chained")}));
  EXPECT_NEAR(number("problem.out", "/objective"), 0.16578, 1e-5);
}

TEST_F(Plausibility, AViewOfTheMeshIsACoefficient) {
  ASSERT_TRUE(exits(0, tutti(4) + Words{"solve", pitfall("cell-data"), "--sample-groups", "2"}));
  EXPECT_NEAR(number("problem.out", "/objective"), 0.04465940679, 1e-10);
}

TEST_F(Plausibility, ALognormalsOwnMomentsGetAWarningWhoseRemedyWorks) {
  const Words solve = tutti() + Words{"solve", pitfall("lognormal")};
  const Outcome doubted = run(solve);
  EXPECT_EQ(doubted.code, 0);
  EXPECT_TRUE(mentions(doubted.err, "arithmetic_mean = 50 and arithmetic_std = 5"));
  EXPECT_TRUE(mentions(doubted.out, "x from 0 to 1, y from 0 to 1"));
  const auto least_diffusion = [](const Outcome& outcome) {
    const std::string key = "pde.diffusion: ";
    return std::stod(outcome.out.substr(outcome.out.find(key) + key.size()));
  };
  // The least of 64 Sobol points lies beyond 2.15 standard deviations.
  EXPECT_GT(least_diffusion(doubted), 1e12);

  const Outcome mended =
      run(solve + set({"random.k.arithmetic_mean=50", "random.k.arithmetic_std=5"}));
  EXPECT_EQ(mended.code, 0);
  EXPECT_FALSE(mentions(mended.err, "warning")) << mended.err;
  EXPECT_NEAR(least_diffusion(mended), 36, 4.2);
}

TEST_F(Plausibility, FaultyDataAndCorrelationsExitWithCode2) {
  const Words solve = tutti(2) + Words{"solve", pitfall("chained")};
  save(scratch / "t.csv", "x,y,k\n0,0,1\n1,0,1\n0,1,1\n");
  EXPECT_TRUE(
      fails(2, solve + set({"data.k.file=t.csv", "pde.diffusion=k"}), {"data.k", "outside"}));
  EXPECT_TRUE(fails(
      2,
      solve + set({"random={a={type='normal'}, b={type='normal'}, c={type='normal'}}",
                   "samples.points=2",
                   "correlation=[{between=['a','b'], value=0.9}, {between=['b','c'], value=0.9}]"}),
      {"correlation", "not positive definite"}));
}

}  // namespace
}  // namespace tutti::test
