#include "paper/runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "app/solve.hpp"

namespace tutti::paper {
namespace {

Counts counts_of(const optimize::Solution& solution) {
  return {.converged = solution.status == optimize::Status::converged,
          .outer = solution.effort.outer_iterations,
          // A linear-quadratic problem is solved by one Newton step.
          .newton = std::max(solution.iterate.newton_iterations, 1),
          .cycles_per_system = static_cast<double>(solution.effort.system_cycles) /
                               std::max(solution.effort.systems, 1),
          .cycles = solution.iterate.cycles,
          .objective = solution.objective};
}

/// Keeps to the steps at the final ν, each of which solves one system. `cycles` stays the total.
void count_last_stage(const std::vector<optimize::Step>& history, double l2, Counts& counts) {
  const auto before =
      std::find_if(history.rbegin(), history.rend(),
                   [&](const optimize::Step& step) { return step.parameter != l2; });
  if (before == history.rend()) return;
  counts.newton -= before->newton_iteration;
  counts.cycles_per_system =
      static_cast<double>(counts.cycles - before->cycles) / std::max(counts.newton, 1);
}

}  // namespace

void Runner::solve(const Row& row) {
  const Job job = ledger_.job(row, column_);
  if (job.warm && last_cell_ != row.cell - 1) solve({row.table, row.part, row.cell - 1});
  std::optional<optimize::Iterate> start = std::exchange(last_solution_, std::nullopt);
  if (!job.warm) start.reset();
  if (start) start->cycles = start->newton_iterations = 0;

  const double begun = run_.seconds();
  const io::Problem problem = job.setup.problem();
  const app::Discretisation discrete(problem, run_);
  optimize::Solution solution = optimize::solve(discrete.assemble(discrete.share().list()),
                                                discrete.memory().options, {}, std::move(start));
  Counts counts = counts_of(solution);
  if (problem.options.continuation && row.table->method == Method::semismooth_newton) {
    count_last_stage(solution.iterate.history, problem.options.control.l2, counts);
  }
  ledger_.enter(row, column_, counts);

  const std::string name = fmt::format("{}, {}", row.name(), column_name(column_));
  run_.reporter.say(fmt::format("{}: {} levels, {} cycles, {:.1f} s", name,
                                solution.level_nodes.size(), counts.cycles,
                                run_.seconds() - begun));
  if (!counts.converged) run_.reporter.warn(fmt::format("{}: {}", name, solution.reason));
  last_cell_ = row.cell;
  if (row.part->start == Start::previous) last_solution_ = std::move(solution.iterate);
}

}  // namespace tutti::paper
