#include <gtest/gtest.h>

#include <stdexcept>

#include "multigrid/levels/algebraic_coarsening.hpp"
#include "support/input_error.hpp"
#include "tutti/problem.hpp"

namespace tutti {

multigrid::Prolongator multigrid::smoothed_aggregation(MPI_Comm, const ConsecutiveRows&) {
  throw std::logic_error("MueLu gives up");
}

namespace {

// MueLu runs in the first group alone, while the others wait for its result.
TEST(FailingMueLu, ThrowsOnEveryRankOfALibraryCaller) {
  // A mesh file that is not refined has no coarse levels of its own.
  Problem problem(TUTTI_SOURCE_DIR "/tests/cases/mean.toml");
  problem.set("mesh.file", TUTTI_SOURCE_DIR "/examples/aquifer/valley.msh")
      .set("objective.target", 1)
      .set("pde.diffusion", 1);
  for (const int groups : {1, 2, 4}) {
    try {
      problem.solve(MPI_COMM_WORLD, {groups});
      ADD_FAILURE() << "nothing was thrown";
    } catch (const Error& error) {
      EXPECT_TRUE(mentions(error.what(), "MueLu gives up"));
    }
  }
}

}  // namespace
}  // namespace tutti
