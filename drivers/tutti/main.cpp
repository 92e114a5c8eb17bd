#include <fmt/core.h>

#include "app/check.hpp"
#include "app/evaluate.hpp"
#include "app/sweep.hpp"
#include "command_line.hpp"
#include "io/output_folder.hpp"
#include "io/problem_file.hpp"
#include "process/process.hpp"
#include "tutti/errors.hpp"

namespace tutti::cli {
namespace {

namespace fs = std::filesystem;
using Command = Arguments::Command;

fs::path output_folder(const Arguments& arguments, const parallel::Communicator& ranks) {
  if (!arguments.output.empty()) return arguments.output;
  const fs::path folder = fs::path(arguments.problem).stem().concat(".out");
  if (Arguments::optimises(arguments.command)) return folder;
  // Unless told to, an evaluation replaces neither its control nor the results of any solve.
  std::error_code absent;
  const bool is_taken =
      ranks.rank() == 0 && (fs::equivalent(folder, arguments.control, absent) ||
                            io::summary_entry(folder / io::summary_name, "command") == "solve");
  return ranks.any(is_taken)
             ? folder / (arguments.command == Command::estimate ? "estimate" : "evaluation")
             : folder;
}

int conclude(const io::Summary& summary, app::Reporter& reporter) {
  if (summary.status == optimize::Status::converged) return process::success;
  reporter.warn(fmt::format("{}: {}", io::status_name(summary.status), summary.reason));
  return summary.status == optimize::Status::interrupted ? process::interrupted
                                                         : process::not_converged;
}

int carry_out(const Arguments& arguments, app::Run& run) {
  if (arguments.command == Command::reject) throw InputError(arguments.text);
  if (arguments.quiet) run.reporter.on_line = run.reporter.on_passing_line = nullptr;
  run.sample_groups = arguments.sample_groups;
  if (arguments.command == Command::sweep) {
    const app::SweepRequest request{arguments.problem, arguments.overrides, arguments.over,
                                    output_folder(arguments, run.ranks), arguments.resume};
    return conclude(app::sweep(request, run), run.reporter);
  }
  const io::Problem problem = io::read_problem(arguments.problem, arguments.overrides, run.ranks);
  if (arguments.command == Command::check) {
    app::check(problem, run);
    return process::success;
  }
  const fs::path output = output_folder(arguments, run.ranks);
  return conclude(
      arguments.command == Command::solve
          ? app::solve(problem, {output, arguments.resume}, run)
          : app::evaluate(problem,
                          {arguments.control, output, arguments.command == Command::estimate}, run),
      run.reporter);
}

}  // namespace
}  // namespace tutti::cli

int main(int argc, char** argv) {
  using namespace tutti;
  const cli::Arguments arguments = cli::parse_arguments(argc, argv);
  if (arguments.command == cli::Command::print) {
    if (process::is_first_rank()) fmt::print("{}", arguments.text);
    return process::success;
  }
  if (cli::Arguments::optimises(arguments.command)) process::catch_stop_signals();
  return process::run(argv, [&](app::Run& run) { return cli::carry_out(arguments, run); });
}
