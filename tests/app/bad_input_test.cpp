#include "app/launch.hpp"

namespace tutti::test {
namespace {

class BadInput : public ProgramTest {
 protected:
  void TearDown() override { EXPECT_TRUE(listing(scratch.path()).empty()); }

  const std::string paper = case_file("paper.toml");
};

TEST_F(BadInput, SolveAndCheckNameTheFileTheKeyAndTheCause) {
  const std::vector<std::pair<Words, Words>> cases = {
      {{"mesh.file=absent.msh"}, {"mesh.file", "absent.msh", "No such file"}},
      {{"objective.targt=1"}, {"objective.targt", "Did you mean 'target'?"}},
      {{"pde.diffusion=exp(g"}, {"pde.diffusion", "')' is missing"}},
      {{"pde.diffusion=exp(h)"}, {"pde.diffusion", "'h'"}},
      {{"pde.diffusion=g"}, {"pde.diffusion", "positive"}},
      {{"pde.diffusion=1/(0*g)^2"}, {"pde.diffusion", "finite"}},
      {{"objective.l2=0"}, {"objective.l2", "positive"}},
      {{"boundary.0.neumann=0"}, {"boundary", "singular"}},
      {{"boundary.0.on=lft"}, {"boundary.0.on", "left"}},
      {{"control.where=x > 2"}, {"control.where", "picks no"}},
      {{"control.lower=1", "control.upper=0"}, {"control.lower", "above"}},
      {{"objective.risk=cvar", "objective.level=1"}, {"objective.level", "below 1"}},
      {{"objective.risk=cvar", "objective.level=0.9", "objective.smoothing=0"}, {"smoothing"}},
      {{"output.states=[125]"}, {"output.states", "0 to 124"}},
      {{"random.g.terms=15"}, {"samples.points", "sobol"}},
      {{"random.g.terms=60"}, {"samples.points", "sobol"}},
      {{"mesh.cells=200000"}, {"mesh", "memory", "ranks"}}};
  for (const auto& [overrides, parts] : cases) {
    for (const char* command : {"solve", "check"}) {
      EXPECT_TRUE(fails(2, tutti() + Words{command, paper} + set(overrides), parts + Words{paper}))
          << command << " " << overrides.back();
    }
  }
}

TEST_F(BadInput, SeveralRanksGiveOneMessage) {
  EXPECT_TRUE(fails(2, tutti(3) + Words{"solve", "absent.toml"}, {"absent.toml", "no such file"}));
  EXPECT_TRUE(fails(2, tutti(3) + Words{"solve", paper, "--sample-groups", "2"},
                    {"--sample-groups", "divide"}));
  // Only the rank that holds this corner can see the fault.
  EXPECT_TRUE(fails(2,
                    tutti(3) + Words{"solve", paper, "--sample-groups", "1"} +
                        set({"pde.diffusion=x + y - 0.05"}),
                    {"pde.diffusion", "positive"}));
}

TEST_F(BadInput, OnTheCommandLine) {
  EXPECT_TRUE(fails(2, tutti(), {"give a command"}));
  EXPECT_TRUE(fails(2, tutti() + Words{"slove", paper}, {"Did you mean 'solve'?"}));
  EXPECT_TRUE(fails(2, tutti() + Words{"solve", paper, "--fast"}, {"--fast"}));
  EXPECT_TRUE(fails(2, tutti() + Words{"evaluate", paper}, {"--control"}));
  EXPECT_TRUE(fails(2, tutti() + Words{"evaluate", paper, "--control", "no"}, {"no/solution.h5"}));
}

TEST_F(BadInput, AnUnwritableFolderIsFoundBeforeTheSolve) {
  const Words command = tutti() + Words{"solve", paper, "--output", paper + "/out"};
  EXPECT_TRUE(fails(2, command, {"--output", "cannot write"}));
  EXPECT_EQ(run(command).out, "");
}

TEST_F(BadInput, AJobBeyondItsLimitsIsRefused) {
  if (is_sanitized) GTEST_SKIP() << "the sanitizer takes memory of its own";
  const Words command = tutti() + Words{"solve", paper} + set({"mesh.cells=1024"});
  EXPECT_TRUE(fails(2, after("export SLURM_MEM_PER_NODE=500") + command, {"SLURM", "hosts"}));
  EXPECT_TRUE(fails(2, after("ulimit -v 1500000") + command, {"ulimit -v", "ranks"}));
}

}  // namespace
}  // namespace tutti::test
