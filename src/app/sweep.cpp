#include "app/sweep.hpp"

#include <fmt/core.h>

#include "io/problem_file.hpp"
#include "io/sweep_table.hpp"
#include "optimize/risk.hpp"
#include "parallel/collective_errors.hpp"
#include "parallel/timers.hpp"
#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

/// What a key leaves as it was. Each includes those before it.
enum class Unchanged { nothing, sizes, operators };

Unchanged unchanged_by(const std::string& key) {
  const auto is_in = [&](std::string_view table, std::initializer_list<std::string_view> names) {
    return key.starts_with(table) && std::ranges::count(names, key.substr(key.rfind('.') + 1)) > 0;
  };
  if (is_in("objective.", {"l2", "l1", "risk", "level", "smoothing", "mix", "aversion"}) ||
      is_in("actuator.", {"lower", "upper", "price"}) ||
      is_in("limit.", {"lower", "upper", "level"})) {
    return Unchanged::operators;
  }
  const std::string table = key.substr(0, key.find('.'));
  const bool is_of_a_value = key.find('.') != std::string::npos;
  return is_of_a_value && table != "mesh" && table != "samples" && table != "data"
             ? Unchanged::sizes
             : Unchanged::nothing;
}

/// Whether one budget of memory, and so one solver, serves both.
bool take_one_method(const optimize::Options& a, const optimize::Options& b) {
  return a.control.is_smooth() == b.control.is_smooth() &&
         optimize::Risk(a.risk).is_neutral() == optimize::Risk(b.risk).is_neutral();
}

/// Keeps what still holds for the next problem.
void pass_on(Legacy& legacy, Unchanged unchanged, const io::Problem& next, Run& run) {
  if (!legacy.discrete) return;
  Discretisation& discrete = *legacy.discrete;
  if (next.accuracy) unchanged = Unchanged::nothing;
  if (unchanged != Unchanged::operators ||
      !take_one_method(discrete.memory().options, next.options))
    legacy.optimiser.reset();
  if (unchanged == Unchanged::operators &&
      discrete.take(discrete.inputs().sampler, next.options).empty())
    return;

  const auto layout = [&] {
    return std::tuple(legacy.discrete->samples(), legacy.discrete->grid().samples.size(),
                      legacy.discrete->memory().options.actuators.size());
  };
  const auto before = layout();
  legacy.optimiser.reset();
  legacy.discrete.reset();
  if (unchanged == Unchanged::nothing) legacy.guess.reset();
  legacy.discrete = std::make_unique<Discretisation>(next, run);
  if (layout() != before) legacy.guess.reset();
  if (legacy.guess) legacy.guess->responses = {};
}

}  // namespace

io::Summary sweep(const SweepRequest& request, Run& run) {
  const io::SweepTable table(request.over, request.output);
  std::vector<io::Problem> problems;
  for (Index k = 0; k < table.size(); ++k) {
    std::vector<std::string> overrides = request.overrides;
    overrides.push_back(table.assignment(k));
    problems.push_back(io::read_problem(request.problem, overrides, run.ranks));
  }
  const auto on_first_rank = [&](const auto& work) {
    parallel::fail_together(run.ranks, [&] {
      if (run.ranks.rank() == 0) work();
    });
  };

  io::Summary worst;
  worst.status = optimize::Status::converged;
  Legacy legacy;
  legacy.is_wanted = true;
  for (Index k = 0; k < table.size(); ++k) {
    io::Problem& problem = problems[k];
    bool is_finished = false;
    on_first_rank([&] { is_finished = request.resume && table.is_finished(k, problem); });
    is_finished = run.ranks.any(is_finished);
    run.reporter.say(fmt::format("Value {} of {}: {}{}", k + 1, table.size(), table.assignment(k),
                                 is_finished ? " is finished" : ""));
    if (!is_finished) {
      // Each result tells of its own time and warnings, but the time limit is for them all.
      Run own = run;
      own.start = Run::Clock::now();
      problem.schedule.time_limit_seconds -= run.seconds();
      parallel::phase_seconds().clear();
      pass_on(legacy, unchanged_by(table.key()), problem, own);
      const io::Summary summary = solve(problem, {table.folder(k), request.resume}, own, legacy);
      if (summary.status != optimize::Status::converged) {
        worst.status = summary.status;
        worst.reason = fmt::format("at {}: {}", table.assignment(k), summary.reason);
      }
    }
    on_first_rank([&] { table.write(k + 1); });
    if (worst.status == optimize::Status::interrupted) break;
    const bool is_asked_to_stop =
        run.stop_requested() || run.seconds() >= problems.back().schedule.time_limit_seconds;
    if (!is_finished && k + 1 < table.size() && run.ranks.any(is_asked_to_stop)) {
      worst.status = optimize::Status::interrupted;
      worst.reason = fmt::format("stopped after {}; continue with --resume", table.assignment(k));
      break;
    }
  }
  run.reporter.say(fmt::format("The table is {}", table.path().string()));
  return worst;
}

}  // namespace tutti::app
