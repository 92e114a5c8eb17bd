// The expected objectives are from a separate assembly, with sparse LU and bounded least squares
// or a linear programme.

#include <cmath>
#include <numbers>

#include "app/launch.hpp"

namespace tutti::test {
namespace {

using Examples = ProgramTest;

const std::string aquifer = TUTTI_SOURCE_DIR "/examples/aquifer/problem.toml";
const std::string cooling = TUTTI_SOURCE_DIR "/examples/cooling/problem.toml";

std::string example(const std::string& name) {
  return TUTTI_SOURCE_DIR "/examples/" + name + ".toml";
}

TEST_F(Examples, TheAquiferMatchesADirectSolverWithUniformSand) {
  ASSERT_TRUE(exits(
      0, tutti(2) + Words{"solve", aquifer} +
             set({"pde.diffusion=0.005", "random.soil={type='normal'}", "samples={points=5}"})));
  EXPECT_NEAR(number("problem.out", "/objective") / 559.9257123, 1, 1e-6);
  EXPECT_NEAR(number("problem.out", "/actuators/east"), 12.480679, 1e-4);
  EXPECT_NEAR(number("problem.out", "/limits/pit/shadow_price"), 330.2084, 1e-2);
  EXPECT_NEAR(number("problem.out", "/limits/houses/shadow_price"), 237.0705, 1e-2);
}

TEST_F(Examples, TheAquiferHoldsItsLimitsWithoutAWarning) {
  ASSERT_TRUE(exits(0, tutti() + Words{"solve", aquifer} + set({"samples.count=128"})));
  EXPECT_EQ(number("problem.out", "/fields/soil/variance_kept"), 1);
  EXPECT_NEAR(number("problem.out", "/limits/pit/upper_tail_mean"), -3, 1e-6);
  EXPECT_GE(number("problem.out", "/limits/houses/lower_tail_mean"), -2.5 - 1e-6);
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

TEST_F(Examples, TheLShapeConverges) {
  ASSERT_TRUE(exits(0, tutti() + Words{"solve", example("l-shape")} + set({"samples.points=3"})));
  EXPECT_NEAR(number("l-shape.out", "/objective") / 0.08545, 1, 0.02);
}

TEST_F(Examples, TheKnownSolutionIsMetAtSecondOrder) {
  constexpr double eigenvalue = 2 * std::numbers::pi * std::numbers::pi;
  const double norm =
      eigenvalue * std::exp(0.125) / (std::exp(0.5) + eigenvalue * eigenvalue * 1e-3) / 2;
  const auto error = [&](const std::string& cells) {
    EXPECT_TRUE(exits(
        0, tutti() + Words{"solve", example("known-solution")} + set({"mesh.cells=" + cells})));
    return number("known-solution.out", "/control_norm") - norm;
  };
  EXPECT_NEAR(error("16") / error("32"), 4, 0.2);
}

TEST_F(Examples, TheContaminantIsTakenOutNearItsLeaks) {
  ASSERT_TRUE(exits(0, tutti(2) + Words{"solve", example("contaminant")} +
                           set({"mesh.cells=24", "samples.count=256"})));
  EXPECT_NEAR(number("contaminant.out", "/actuators/S"), 1, 1e-6);
  EXPECT_NEAR(number("contaminant.out", "/actuators/NW"), 0, 1e-6);
  EXPECT_TRUE(summary("contaminant.out").at("warnings").empty());
}

TEST_F(Examples, TheSemilinearWellsFollowTheTarget) {
  ASSERT_TRUE(exits(0, tutti(2) + Words{"solve", example("semilinear")} +
                           set({"mesh.cells=16", "samples.count=64"})));
  EXPECT_EQ(summary("semilinear.out").at("actuators").size(), 49U);
  EXPECT_GT(number("semilinear.out", "/actuators/B2"), 0);
  EXPECT_LT(number("semilinear.out", "/actuators/F2"), 0);
  EXPECT_LT(number("semilinear.out", "/objective"), 0.1);  // It is 1/4 with no control.
}

}  // namespace
}  // namespace tutti::test
