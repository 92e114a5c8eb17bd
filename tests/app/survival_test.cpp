#include <chrono>
#include <csignal>
#include <random>
#include <thread>

#include "app/launch.hpp"

namespace tutti::test {
namespace {

class Survival : public ProgramTest {
 protected:
  static Words solve(const std::string& name) {
    return {"solve", case_file(name + ".toml"), "--output", "out", "--resume"};
  }
  bool has_checkpoint() const { return fs::exists(scratch / "out/checkpoint.h5"); }

  void expect_resumes(const std::string& name, const Words& command) const {
    ASSERT_TRUE(exits(0, command)) << name;
    EXPECT_NEAR(number("out", "/objective") / expected_objective(name), 1, 1e-6) << name;
    EXPECT_EQ(listing(scratch / "out").size(), 4U);
  }

  const Words stop_at_once = set({"solver.time_limit_seconds=0"});
};

TEST_F(Survival, EveryKindOfProblemResumesOnOtherLayouts) {
  for (const char* name : {"mixed", "sparse", "cvar-sparse"}) {
    ASSERT_TRUE(exits(4, tutti(3) + solve(name) + stop_at_once + Words{"--sample-groups", "1"}));
    EXPECT_EQ(summary("out").at("status"), "interrupted");
    const double cycles = number("out", "/linear_iterations");
    expect_resumes(name, tutti(2) + solve(name) + Words{"--sample-groups", "2"});
    EXPECT_EQ(number("out", "/resumed_at"), cycles);
  }
}

TEST_F(Survival, AJobThatIsAlwaysStoppedStillEnds) {
  for (const Words& command :
       {solve("mean"), solve("entropic"), solve("sparse") + set({"solver.preset=paper"})}) {
    int runs = 1;
    while (runs < 40 && run(tutti() + command + stop_at_once).code == 4) ++runs;
    EXPECT_GT(runs, 1);
    EXPECT_EQ(summary("out").at("status"), "converged");
    const std::string name = fs::path(command[1]).stem();
    EXPECT_NEAR(number("out", "/objective") / expected_objective(name), 1, 1e-6);
  }
}

TEST_F(Survival, AnotherProblemsCheckpointIsRefused) {
  ASSERT_TRUE(exits(4, tutti() + solve("mean") + stop_at_once));
  EXPECT_TRUE(fails(2, tutti() + solve("mean") + set({"objective.l2=1e-3"}),
                    {"different problem", "objective.l2"}));
  EXPECT_TRUE(has_checkpoint());
}

// These files stay as the first release wrote them, whatever later ones write.
TEST_F(Survival, FilesOfFormatVersion1StillOpen) {
  fs::copy(TUTTI_SOURCE_DIR "/tests/app/version-1", scratch / "out");
  ASSERT_TRUE(exits(0, tutti() + Words{"evaluate", "out/problem.toml", "--control", "out"}));
  EXPECT_NEAR(number("problem.out", "/objective") / expected_objective("interval"), 1, 1e-6);
  expect_resumes("interval", tutti() + Words{"solve", "out/problem.toml", "-o", "out", "--resume"});
  EXPECT_EQ(number("out", "/resumed_at"), 3);
}

TEST_F(Survival, CheckpointsFromTheMiddleOfEveryReleasedMethodResume) {
  int methods = 0;
  for (const auto& entry :
       fs::directory_iterator(TUTTI_SOURCE_DIR "/tests/app/version-1-methods")) {
    SCOPED_TRACE(entry.path().filename());
    fs::remove_all(scratch / "out");
    fs::copy(entry.path(), scratch / "out");
    ASSERT_TRUE(exits(0, tutti(1 + methods++ % 2) + Words{"solve", entry.path() / "problem.toml",
                                                          "-o", "out", "--resume"}));
    EXPECT_GT(number("out", "/resumed_at"), 0);
    // The first release's own answer, without a stop.
    EXPECT_NEAR(number("out", "/objective") / std::stod(contents(entry.path() / "objective.txt")),
                1, 1e-7);
  }
  EXPECT_EQ(methods, 6);
}

// The problem comes through a pipe, which holds the run in its set-up until the signal is sent.
TEST_F(Survival, ASignalToOneRankStopsAllWithACheckpoint) {
  const std::string problem = contents(case_file("paper.toml"));
  const Words arguments{TUTTI_PROGRAM, "solve", "pipe.toml", "--output", "out"};
  const Words note_process = after("echo $$ > rank-${PMIX_RANK:-$PMI_RANK}");
  ASSERT_TRUE(exits(0, {"mkfifo", "pipe.toml"}));
  for (const int signal : {SIGTERM, SIGUSR1}) {
    Child job(Words{TUTTI_MPIEXEC, "-n", "2"} + note_process + arguments, scratch.path());
    std::ofstream pipe(scratch / "pipe.toml");
    ASSERT_EQ(::kill(std::stoi(contents(scratch / "rank-1")), signal), 0);
    pipe << problem;
    pipe.close();
    EXPECT_EQ(job.finish().code, 4);
    EXPECT_TRUE(has_checkpoint());
    ASSERT_TRUE(exits(0, tutti() + solve("paper")));
    EXPECT_GT(number("out", "/resumed_at"), 0);
  }
}

TEST_F(Survival, KillsAtRandomMomentsLoseNothing) {
  const Words command = tutti() + solve("cvar") + set({"solver.checkpoint_seconds=0"});
  ASSERT_TRUE(exits(0, command));
  const auto span = std::chrono::duration<double>(number("out", "/seconds/solve"));
  std::mt19937 generator(7);
  int killed_in_a_write = 0;
  for (int trial = 0; trial < 12; ++trial) {
    Child job(command, scratch.path());
    job.wait_for_output("memory");
    std::this_thread::sleep_for(span * std::uniform_real_distribution(0.0, 0.6)(generator));
    const auto is_writing = [&] { return fs::exists(scratch / "out/.tutti-writing"); };
    if (trial % 2 == 0) job.wait_until(is_writing);
    job.signal(SIGKILL);
    const int code = job.finish().code;
    ASSERT_TRUE(code == -SIGKILL || code == 0) << code;
    killed_in_a_write += int{is_writing()};
    EXPECT_NEAR(number("out", "/objective") / expected_objective("cvar"), 1, 1e-6);
    if (trial % 3 == 2) expect_resumes("cvar", tutti() + solve("cvar"));
  }
  EXPECT_GT(killed_in_a_write, 0);
}

// A limit on the size of files stands for a full disk. Open MPI's own files need 4 MB.
TEST_F(Survival, AFullDiskSparesWhatWasThere) {
  ASSERT_TRUE(exits(0, tutti() + solve("mean")));
  const std::string before = contents(scratch / "out/solution.h5");
  for (const int ranks : {1, 2}) {
    const Words command = after("ulimit -f 20000") + tutti(ranks) + solve("mean") + stop_at_once +
                          set({"mesh.cells=128"});
    EXPECT_TRUE(fails(1, command, {"could not write", "too large"}));
    EXPECT_EQ(contents(scratch / "out/solution.h5"), before);
    EXPECT_EQ(listing(scratch / "out").size(), 4U);
  }
}

TEST_F(Survival, AnErrorOnSomeRanksEndsAllWithOneMessage) {
  const Words three_ranks{TUTTI_MPIEXEC, "-n", "3", TUTTI_FAIL_ON_RANKS};
  EXPECT_TRUE(exits(0, three_ranks));
  EXPECT_TRUE(fails(1, three_ranks + Words{"1"}, {"on fire", "rank 1"}));
  EXPECT_TRUE(fails(1, three_ranks + Words{"0", "2"}, {"on fire"}));
}

}  // namespace
}  // namespace tutti::test
