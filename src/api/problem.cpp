#include "tutti/problem.hpp"

#include <cmath>
#include <utility>

#include "api/callables.hpp"
#include "api/caller.hpp"
#include "api/scenario_text.hpp"
#include "api/solution.hpp"
#include "io/problem_file.hpp"
#include "parallel/collective_errors.hpp"
#include "text/words.hpp"

namespace tutti {
namespace {

/// A message without the program's options, which the caller never saw.
std::string in_callers_terms(const std::string& message) {
  return text::replaced(text::replaced(message, "--set ", ""), "--sample-groups", "sample_groups");
}

template <class Variant>
std::string list_text(const std::vector<Variant>& items) {
  std::vector<io::Scalar> list;
  for (const Variant& item : items) {
    std::visit([&](const auto& value) { list.emplace_back(value); }, item);
  }
  return io::to_toml(list);
}

void warn_of_program_keys(const io::Problem& problem, app::Reporter& reporter) {
  if (!problem.saved_states.empty()) reporter.warn("output.states is for the program alone");
  if (std::isfinite(problem.schedule.time_limit_seconds)) {
    reporter.warn("solver.time_limit_seconds is for the program alone");
  }
}

}  // namespace

/// A problem is a list of `--set` assignments, so its keys mean just what they do in a file.
struct Problem::Implementation {
  void assign(const std::string& key, const std::string& toml) {
    std::erase_if(assignments, [&](const std::string& old) { return old.starts_with(key + "="); });
    callables.erase(key);
    assignments.push_back(key + "=" + toml);
  }

  void assign_callable(const std::string& key, api::Callable callable) {
    assign(key, "1");
    callables.emplace(key, std::move(callable));
  }

  io::Problem parse(const std::vector<std::string>& all,
                    const parallel::Communicator& ranks) const {
    if (!file.empty()) return io::read_problem(file, all, ranks);
    io::Problem problem;
    parallel::fail_together(ranks, [&] { problem = io::parse_problem("", "problem", all); });
    return problem;
  }

  io::Problem read(const parallel::Communicator& ranks) const {
    std::string table;
    parallel::fail_together(ranks, [&] {
      if (scenarios) table = api::to_csv(*scenarios);
    });
    std::string statement = file + table;
    for (const std::string& assignment : assignments) statement += assignment + "\n";
    api::require_same(ranks, statement, "the problem");

    if (!scenarios) return parse(assignments, ranks);

    // Whatever [samples] says must not be read, so it gives way to the least that is valid.
    std::vector<std::string> all = assignments;
    all.emplace_back("samples={points=1}");
    io::Problem problem = parse(all, ranks);
    if (problem.accuracy)
      throw InputError("accuracy.tolerance: Tutti cannot draw more samples of given scenarios");
    problem.sampling = {
        .method = random::Method::file, .file = "scenarios", .contents = std::move(table)};
    return problem;
  }

  std::string file;
  std::vector<std::string> assignments;
  std::map<std::string, api::Callable> callables;
  std::optional<Scenarios> scenarios;
};

Problem::Problem() : implementation_(std::make_unique<Implementation>()) {}

Problem::Problem(const std::string& file) : Problem() { implementation_->file = file; }

Problem::Problem(const Problem& other)
    : implementation_(std::make_unique<Implementation>(*other.implementation_)) {}

Problem& Problem::operator=(const Problem& other) {
  if (this != &other) *implementation_ = *other.implementation_;
  return *this;
}

Problem::~Problem() = default;

Problem& Problem::set_flag(const std::string& key, bool value) {
  implementation_->assign(key, io::to_toml(value));
  return *this;
}

Problem& Problem::set_integer(const std::string& key, std::int64_t value) {
  implementation_->assign(key, io::to_toml(value));
  return *this;
}

Problem& Problem::set_real(const std::string& key, double value) {
  implementation_->assign(key, io::to_toml(value));
  return *this;
}

Problem& Problem::set(const std::string& key, const std::string& text) {
  implementation_->assign(key, io::to_toml(text));
  return *this;
}

Problem& Problem::set(const std::string& key, Function function) {
  implementation_->assign_callable(key, std::move(function));
  return *this;
}

Problem& Problem::set(const std::string& key, RandomFunction function) {
  implementation_->assign_callable(key, std::move(function));
  return *this;
}

Problem& Problem::set_list(const std::string& key,
                           const std::vector<std::variant<int, std::string>>& items) {
  implementation_->assign(key, list_text(items));
  return *this;
}

Problem& Problem::set_numbers(const std::string& key, const std::vector<double>& numbers) {
  implementation_->assign(key,
                          io::to_toml(std::vector<io::Scalar>(numbers.begin(), numbers.end())));
  return *this;
}

Problem& Problem::set_matrix(
    const std::string& key,
    const std::vector<std::vector<std::variant<double, std::string>>>& rows) {
  std::string text;
  for (const auto& row : rows) text += (text.empty() ? "" : ", ") + list_text(row);
  implementation_->assign(key, "[" + text + "]");
  return *this;
}

Problem& Problem::set_scenarios(Scenarios scenarios) {
  implementation_->scenarios = std::move(scenarios);
  return *this;
}

Solution Problem::solve(MPI_Comm ranks, const RunOptions& options) const {
  app::Run run{api::join(ranks), options.sample_groups, {options.log, {}, {}}};
  const api::ThreadCount threads(api::affordable_threads(run.ranks));
  api::require_same(run.ranks, std::to_string(options.sample_groups), "sample_groups");
  if (options.sample_groups < 0) throw InputError("sample_groups cannot be negative");
  try {
    io::Problem problem = implementation_->read(run.ranks);
    warn_of_program_keys(problem, run.reporter);
    parallel::fail_together(
        run.ranks, [&] { api::insert_callables(implementation_->callables, problem.model); });
    app::Discretisation discrete(problem, run);
    Solution solution = api::find_solution(problem, discrete, run);
    for (std::string& line : solution.warnings) line = in_callers_terms(line);
    return solution;
  } catch (const InputError& error) {
    throw InputError(in_callers_terms(error.what()));
  }
}

}  // namespace tutti
