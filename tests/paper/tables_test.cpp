#include <gtest/gtest.h>

#include <algorithm>

#include "app/solve.hpp"
#include "io/shared_scratch.hpp"
#include "paper/tables.hpp"
#include "support/input_error.hpp"

namespace tutti::paper {
namespace {

class Tables : public test::SharedScratch {
 protected:
  Tables() {
    run.reporter.on_line = [this](const std::string&) { ++solves; };
  }

  static Row row(const std::string& name) { return select_rows({name}).front(); }

  static void expect_default_answer(const Ledger& ledger, const Row& of, Column column,
                                    double tolerance) {
    const Counts* counts = ledger.find(of, column);
    const Counts* fast = ledger.find(of, Column::fast);
    ASSERT_TRUE(counts != nullptr && fast != nullptr);
    EXPECT_TRUE(counts->converged && fast->converged) << column_name(column);
    EXPECT_NEAR(counts->objective, fast->objective, tolerance) << column_name(column);
  }

  io::Summary summary_of(const Job& job) {
    const io::Problem problem = job.setup.problem();
    const app::Discretisation discrete(problem, run);
    return app::summarise_solve(problem, discrete, app::optimise(problem, discrete, run),
                                run.reporter);
  }

  app::Run run{world};
  int solves = 0;
};

TEST_F(Tables, QuickCellsAreNearThePapers) {
  const Ledger ledger = solve_tables({quick_paths()}, run);
  for (const Row& quick : select_rows(quick_paths())) {
    SCOPED_TRACE(quick.name());
    for (const Column column : {Column::stationary, Column::gmres}) {
      ASSERT_NO_FATAL_FAILURE(expect_default_answer(ledger, quick, column, 1e-8));
    }
    const Published& paper = quick.cell->published;
    const Counts& gmres = *ledger.find(quick, Column::gmres);
    EXPECT_NEAR(gmres.cycles_per_system, std::stod(paper.gmres), 4);
    EXPECT_NEAR(gmres.newton, paper.newton.empty() ? 1 : std::stod(paper.newton), 1);
    EXPECT_GT(ledger.find(quick, Column::stationary)->cycles, gmres.cycles);
  }
}

TEST_F(Tables, MeshesAndLevelsAreThePapers) {
  const Ledger one_sample(Settings{{"samples.points", "1"}});
  for (const Row& of : select_rows({"distributed/mesh", "local/mesh/225", "boundary/mesh/240"})) {
    const io::Summary summary = summary_of(one_sample.job(of, Column::gmres));
    EXPECT_EQ(std::to_string(summary.free_nodes), of.cell->value);
    EXPECT_EQ(summary.levels, 2 + (of.cell - of.part->cells.data()));
  }
}

TEST_F(Tables, AWarmCellFollowsTheOneBefore) {
  const Settings small{{"mesh.cells", "8"}, {"samples.count", "16"}, {"random.g.terms", "3"}};
  const Ledger ledger = solve_tables({.paths = {"cvar/smoothing/1e-2", "cvar/samples/1000"},
                                      .columns = {Column::gmres, Column::fast},
                                      .changes = small},
                                     run);
  const Row warm = row("cvar/smoothing/1e-2");
  ASSERT_NO_FATAL_FAILURE(expect_default_answer(ledger, warm, Column::gmres, 1e-6));
  EXPECT_NE(ledger.find(row("cvar/smoothing/1e-1"), Column::gmres), nullptr);
  // The same problem, from a cold start.
  EXPECT_LT(ledger.find(warm, Column::gmres)->newton,
            ledger.find(row("cvar/samples/1000"), Column::gmres)->newton);
}

TEST_F(Tables, ContinuationCountsItsLastStage) {
  const Row continued = row("l1-nu/continuation/1e-4");
  const Ledger ledger = solve_tables({.paths = {continued.name()},
                                      .columns = {Column::gmres},
                                      .changes = {{"mesh.cells", "16"}, {"samples.points", "1"}}},
                                     run);
  const auto history = summary_of(ledger.job(continued, Column::gmres)).history;
  const int newton = ledger.find(continued, Column::gmres)->newton;
  EXPECT_EQ(newton, std::ranges::count(history, 1e-4, &optimize::Step::parameter));
  EXPECT_LT(newton, count(history));
}

TEST_F(Tables, NothingIsSolvedTwiceUnlessAsked) {
  // The first two are the same problem.
  TablesRequest request{
      .paths = {"distributed/nu/1e-4", "distributed/variance/0.5", "distributed/nu/1e-2"},
      .columns = {Column::gmres, Column::fast},
      .changes = {{"mesh.cells", "8"}, {"samples.points", "1"}},
      .csv = folder / "tables.csv"};
  const std::string csv = solve_tables(request, run).to_csv();
  EXPECT_EQ(solves, 4);
  EXPECT_EQ(solve_tables(request, run).to_csv(), csv);
  EXPECT_EQ(solves, 4);
  request.columns = {Column::fast};
  request.again = true;
  EXPECT_EQ(solve_tables(request, run).to_csv(), csv);
  EXPECT_EQ(solves, 6);

  request.changes.clear();
  expect_input_error([&] { solve_tables(request, run); }, {"tables.csv:2", "mesh.cells=8"});
}

TEST_F(Tables, TextSetsOursBesideThePapers) {
  const Row of = row("cvar/level/0.5");
  Ledger ledger;
  ledger.enter(of, Column::stationary, {.converged = false});
  ledger.enter(of, Column::gmres, {true, 3, 17, 12.34, 250, 0.1});
  std::string text = tables_text({of}, ledger);
  std::erase(text, ' ');
  EXPECT_TRUE(text.ends_with("|λ|0.5|5:21×19.4|failed|5:21×13.6|3:17×12.3|250|–|\n")) << text;
}

TEST_F(Tables, BadInputIsNamed) {
  expect_input_error([] { select_rows({"l1/b/0"}); }, {"'l1/b/0'", "l1/gauss, l1/beta"});
  expect_input_error([] { select_rows({"l"}); }, {"'l'", "local, boundary"});
  expect_input_error([] { Ledger().read_csv("a,b\n", "x.csv"); }, {"x.csv:1"});
  expect_input_error([] { Ledger().read_csv(Ledger().to_csv() + "l1,beta\n", "x.csv"); },
                     {"x.csv:2", "2 fields"});
}

}  // namespace
}  // namespace tutti::paper
