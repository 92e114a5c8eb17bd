// The expected objectives are from a separate assembly, with sparse LU and bounded least squares.

#include "app/launch.hpp"

namespace tutti::test {
namespace {

using Examples = ProgramTest;

const std::string aquifer = TUTTI_SOURCE_DIR "/examples/aquifer/problem.toml";
const std::string cooling = TUTTI_SOURCE_DIR "/examples/cooling/problem.toml";

TEST_F(Examples, TheAquiferMatchesADirectSolverWithUniformSand) {
  ASSERT_TRUE(exits(0, tutti(2) + Words{"solve", aquifer} + set({"pde.diffusion=sand"})));
  EXPECT_NEAR(number("problem.out", "/objective") / 12997.74139, 1, 1e-6);
}

TEST_F(Examples, TheAquiferConvergesAsItIsWithoutAWarning) {
  ASSERT_TRUE(exits(0, tutti() + Words{"solve", aquifer}));
  EXPECT_EQ(number("problem.out", "/fields/soil/variance_kept"), 1);
  EXPECT_TRUE(summary("problem.out").at("warnings").empty());
}

TEST_F(Examples, CoolingMatchesADirectSolverWithAScalarInPlaceOfItsField) {
  ASSERT_TRUE(
      exits(0, tutti(2) + Words{"solve", cooling} +
                   set({"random.pores={type='normal', mean=0, std=0.3}", "samples={points=2}"})));
  EXPECT_NEAR(number("problem.out", "/objective") / 5.674504573e-5, 1, 1e-6);
}

TEST_F(Examples, CoolingConvergesAsItIs) {
  ASSERT_TRUE(exits(0, tutti() + Words{"solve", cooling}));
  EXPECT_EQ(number("problem.out", "/samples"), 64);
  EXPECT_LE(number("problem.out", "/residual"), 1e-9);
}

}  // namespace
}  // namespace tutti::test
