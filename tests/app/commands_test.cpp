#include "app/launch.hpp"

namespace tutti::test {
namespace {

using Commands = ProgramTest;

TEST_F(Commands, HelpAndVersion) {
  EXPECT_TRUE(run(tutti() + Words{"--version"}).out.starts_with("tutti "));
  EXPECT_TRUE(mentions(run(tutti() + Words{"--help"}).out, "Examples:"));
  EXPECT_TRUE(mentions(run(tutti() + Words{"solve", "--help"}).out, "--resume"));
}

TEST_F(Commands, SolveWritesFourFilesAndAFullSummary) {
  const Outcome outcome = run(tutti() + Words{"solve", case_file("cvar-sparse.toml")});
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_TRUE(mentions(outcome.out, "Converged after"));
  EXPECT_TRUE(mentions(outcome.err, "too few"));
  const std::string out = "cvar-sparse.out";
  EXPECT_EQ(listing(scratch / out), (std::set<std::string>{"problem.toml", "solution.h5",
                                                           "solution.xdmf", "summary.json"}));
  EXPECT_EQ(summary(out).at("status"), "converged");
  EXPECT_NEAR(number(out, "/objective") / expected_objective("cvar-sparse"), 1, 1e-6);
  EXPECT_LE(number(out, "/residual"), 1e-9);
  EXPECT_GT(number(out, "/cost/cvar"), number(out, "/cost/value_at_risk"));
  for (const char* key : {"/format_version",
                          "/control_norm",
                          "/nodes",
                          "/samples",
                          "/levels",
                          "/newton_iterations",
                          "/linear_iterations",
                          "/cost/mean",
                          "/cost/std",
                          "/seconds/setup",
                          "/seconds/solve",
                          "/seconds/output",
                          "/seconds/total",
                          "/peak_memory_bytes",
                          "/layout/ranks",
                          "/layout/sample_groups",
                          "/layout/threads",
                          "/history/0/residual",
                          "/phases/assembly/max",
                          "/control/share_at_zero",
                          "/control/share_at_upper",
                          "/load_balance/nodes"}) {
    EXPECT_GT(number(out, key), 0) << key;
  }
}

TEST_F(Commands, TheResolvedProblemRepeatsTheRun) {
  ASSERT_TRUE(exits(0, tutti(2) + Words{"solve", case_file("mixed.toml"), "--output", "a"} +
                           set({"objective.l2=1e-2", "mesh.cells=12"})));
  fs::rename(scratch / "a", scratch / "moved");
  const Outcome again = run(tutti() + Words{"solve", "moved/problem.toml", "--quiet"});
  EXPECT_EQ(again.out, "");
  EXPECT_NEAR(number("problem.out", "/objective") / number("moved", "/objective"), 1, 1e-8);
  EXPECT_EQ(contents(scratch / "problem.out/problem.toml"),
            contents(scratch / "moved/problem.toml"));
}

TEST_F(Commands, AMissedToleranceIsNoSuccess) {
  EXPECT_TRUE(exits(
      3, tutti(2) + Words{"solve", case_file("mean.toml")} + set({"solver.max_iterations=2"})));
  EXPECT_EQ(summary("mean.out").at("status"), "not-converged");
  EXPECT_NE(summary("mean.out").at("reason"), "");
  EXPECT_GT(number("mean.out", "/residual"), 1e-9);
}

TEST_F(Commands, CheckListsGroupsAndSizesAndWritesNothing) {
  const Outcome outcome = run(tutti() + Words{"check", TUTTI_SOURCE_DIR "/examples/l-shape.toml"});
  EXPECT_EQ(outcome.code, 0);
  for (const char* part :
       {"833 nodes (705 free)", "125", "92.7%", "\"left\", 32 facets", "per rank"}) {
    EXPECT_TRUE(mentions(outcome.out, part));
  }
  EXPECT_TRUE(listing(scratch.path()).empty());
}

TEST_F(Commands, WarnOfAControlThatCanChangeNothing) {
  const Words check = tutti() + Words{"check", case_file("mean.toml")};
  EXPECT_FALSE(mentions(run(check).err, "Dirichlet"));
  EXPECT_TRUE(mentions(run(check + set({"control.kind=boundary"})).err, "acts only on Dirichlet"));
  EXPECT_TRUE(mentions(run(check + set({"mesh.cells=4", "objective.where=x>0.9 && y<0.1"})).err,
                       "observed cells have only Dirichlet"));
}

TEST_F(Commands, MemoryIsPredictedToAQuarter) {
  if (is_sanitized) GTEST_SKIP() << "the sanitizer takes memory of its own";
  const std::vector<Words> problems = {{case_file("mean.toml")},
                                       Words{case_file("mean.toml")} + set({"mesh.cells=160"}),
                                       Words{case_file("cube.toml")} + set({"mesh.cells=24"}),
                                       Words{case_file("paper.toml")} + set({"samples.points=10"})};
  for (const Words& problem : problems) {
    ASSERT_TRUE(exits(0, tutti() + Words{"solve", "--output", "out"} + problem));
    EXPECT_NEAR(number("out", "/predicted_memory_bytes") / number("out", "/peak_memory_bytes"), 1,
                0.25)
        << problem.back();
  }
}

TEST_F(Commands, RanksShareTheProcessorsUnlessToldOtherwise) {
  const int processors = std::stoi(run({"env", "-u", "OMP_NUM_THREADS", "nproc"}).out);
  const Words solve{TUTTI_PROGRAM, "solve", case_file("interval.toml")};
  ASSERT_TRUE(exits(0, Words{"env", "-u", "OMP_NUM_THREADS", TUTTI_MPIEXEC, "-n", "2"} + solve));
  EXPECT_LE(number("interval.out", "/layout/threads"), std::max(1, processors / 2));

  const std::string too_many = "OMP_NUM_THREADS=" + std::to_string(processors + 1);
  const Outcome crowded = run(Words{"env", "-u", "OMP_WAIT_POLICY", too_many} + solve);
  EXPECT_EQ(crowded.code, 0);
  EXPECT_TRUE(mentions(crowded.err, "oversubscribed") || mentions(crowded.err, "--bind-to none"));
  EXPECT_EQ(number("interval.out", "/layout/threads"), processors + 1);
}

}  // namespace
}  // namespace tutti::test
