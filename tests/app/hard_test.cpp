#include <fstream>

#include "app/launch.hpp"

namespace tutti::test {
namespace {

class Hard : public ProgramTest {
 protected:
  static std::string problem(const std::string& name) {
    return TUTTI_SOURCE_DIR "/drivers/bench/problems/hard/" + name;
  }
  void expect_promise_kept() const {
    if (is_sanitized) return;
    EXPECT_LE(number("out", "/peak_memory_bytes"), number("out", "/most_memory_bytes"));
  }
  /// Channels from three variables, which need no time to set up.
  const Words channels =
      Words{"solve", case_file("mean.toml"), "--output", "out"} +
      set({"mesh.cells=128", "pde.diffusion=sin(17*x+3*xi1)*sin(13*y+5*xi2)+xi3/9>0.3 ? 1e4 : 1"});
};

// The `cholmod` peer of tutti-bench agrees with this objective.
TEST_F(Hard, ChannelsTakeFewCyclesOnFourRanks) {
  ASSERT_TRUE(exits(0, tutti(4) + Words{"solve", problem("channels.toml"), "--output", "out",
                                        "--sample-groups", "2"}));
  EXPECT_NEAR(number("out", "/objective"), 0.04917770, 1e-8);
  EXPECT_LE(number("out", "/linear_iterations"), 20);
  expect_promise_kept();
}

TEST_F(Hard, SliversAndLayersTakeFewCycles) {
  for (const std::string name : {"heat-sink", "layers"}) {
    ASSERT_TRUE(exits(0, {"gmsh", "-3", problem(name + ".geo"), "-o", "part.msh"}));
    const std::string mesh = "mesh.file=" + (scratch.path() / "part.msh").string();
    ASSERT_TRUE(exits(0, tutti() + Words{"solve", problem(name + ".toml"), "--output", "out"} +
                             set({mesh, "mesh.refine=0"})));
    EXPECT_LE(number("out", "/linear_iterations"), 20) << name;
    expect_promise_kept();
  }
}

// Adapted levels alone stall on both.
TEST_F(Hard, AVeryCheapControlStaysOnPlainLevels) {
  for (const auto& [name, l2] : {std::pair("rough.toml", "1e-10"), {"wall.toml", "1e-12"}}) {
    EXPECT_TRUE(exits(0, tutti(2) + Words{"solve", problem(name), "--output", "out"} +
                             set({"samples.count=16", "random.g.terms=60",
                                  std::string("objective.l2=") + l2, "solver.max_iterations=25"})))
        << name;
    expect_promise_kept();
    EXPECT_TRUE(summary("out")["warnings"].empty()) << name;
  }
}

TEST_F(Hard, AControlThatIsTooCheapForTheMediumGetsAWarning) {
  const Outcome outcome = run(tutti() + Words{"solve", problem("rough.toml"), "--output", "out"} +
                              set({"samples.count=16", "random.g.terms=60", "objective.l2=1e-8",
                                   "control.lower=0", "solver.max_iterations=15"}));
  EXPECT_EQ(outcome.code, 3);
  EXPECT_TRUE(mentions(outcome.err, "a larger objective.l2 would be quicker"));
  expect_promise_kept();
}

// The states alone are quick on the first levels, so only the divergence tells against them.
TEST_F(Hard, CyclesThatDivergeWithoutGmresGiveWayToStrongerLevels) {
  std::ofstream(scratch.path() / "tail.toml") << R"toml(
    mesh = { shape = "square", cells = 64 }
    random = { a = { type = "normal" }, b = { type = "uniform", min = -1, max = 1 } }
    samples = { method = "sobol", count = 20 }
    boundary = [{ robin = 0.1 }]
    control = { kind = "boundary", where = "x > 0.999" }
    objective = { target = "sin(pi*x) * y", l2 = 1e-4, risk = "cvar", level = 0.7 }
    [pde]
    diffusion = "exp(3 * (sin(17*x + 3*a) * sin(13*y + 5*b) + 0.6 * sin(29*x - 23*y + 7*a*b)))"
    source = "b"
  )toml";
  ASSERT_TRUE(exits(0, tutti() + Words{"solve", "tail.toml", "--output", "gmres"}));
  ASSERT_TRUE(exits(
      0, tutti() + Words{"solve", "tail.toml", "--output", "none"} + set({"solver.krylov=none"})));
  EXPECT_NEAR(number("none", "/objective") / number("gmres", "/objective"), 1, 1e-6);
}

TEST_F(Hard, MemoryStaysInsideALimit) {
  if (is_sanitized) GTEST_SKIP() << "the sanitizer takes memory of its own";
  ASSERT_TRUE(exits(0, tutti() + channels));
  expect_promise_kept();
  const double objective = number("out", "/objective");
  const double peak = number("out", "/peak_memory_bytes");

  const auto under = [&](double bytes) {
    const std::string mebibytes = std::to_string(static_cast<int>(bytes / (1 << 20)));
    return Words{"env", "SLURM_MEM_PER_NODE=" + mebibytes} + tutti() + channels;
  };
  const double enough = 1.3 * peak;
  ASSERT_LT(enough, number("out", "/most_memory_bytes"));
  ASSERT_TRUE(exits(0, under(enough)));
  expect_promise_kept();
  EXPECT_LE(number("out", "/most_memory_bytes"), enough);
  EXPECT_NEAR(number("out", "/objective") / objective, 1, 1e-7);

  // Without room for adapted levels it goes on with the plain ones, and says why it is slow.
  const std::string refusal = run(under(peak / 2)).err;
  const std::string before_least = "samples need ";
  ASSERT_TRUE(mentions(refusal, before_least));
  const double least =
      1e6 * std::stod(refusal.substr(refusal.find(before_least) + before_least.size()));
  const double too_little = 1.08 * least;
  const Outcome slow = run(under(too_little) + set({"solver.max_iterations=25"}));
  EXPECT_EQ(slow.code, 3);
  EXPECT_TRUE(mentions(slow.err, "too little memory to adapt"));
  EXPECT_LE(number("out", "/peak_memory_bytes"), too_little);
}

}  // namespace
}  // namespace tutti::test
