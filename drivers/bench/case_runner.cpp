#include "bench/case_runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "bench/peers/eligibility.hpp"
#include "io/output_folder.hpp"
#include "io/problem_file.hpp"
#include "optimize/risk.hpp"
#include "process/process.hpp"
#include "text/file.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

namespace fs = std::filesystem;

// Relative to the problem's tolerance.
constexpr double reference_tolerance = 1e-2;
// With actuators the tolerance bounds the objective's error, and their values are less accurate.
constexpr double reference_tolerance_for_actuators = 1e-4;
constexpr double objective_agreement = 1e2;

fs::path this_program() { return fs::read_symlink("/proc/self/exe"); }

std::string for_shell(const std::string& word) {
  return "'" + text::replaced(word, "'", "'\\''") + "'";
}

}  // namespace

CaseRunner::CaseRunner(Case work, const std::vector<std::string>& peers, const Options& options,
                       const fs::path& folder)
    : case_(std::move(work)),
      options_(options),
      folder_(folder / case_.name),
      problem_(io::parse_problem(text::read_text(case_.file), case_.file, case_.overrides)) {
  fs::create_directories(folder_);
  for (const std::string& peer : peers) {
    const std::string cause = why_peer_cannot_solve(peer, problem_, options);
    if (cause.empty()) {
      peers_.push_back(peer);
    } else if (peer != "external" || options.peers) {
      fmt::print(stderr, "{}: {} is left out: {}\n", case_.name, peer, cause);
    }
  }
  time_tutti();
  if (!peers_.empty()) find_reference();
}

Command CaseRunner::on_problem(Command command) const {
  command.push_back(case_.file);
  for (const std::string& setting : case_.overrides) command.push_back("--set=" + setting);
  return command;
}

FinishedProcess CaseRunner::solve(const std::string& name, const Command& extra) const {
  fs::remove_all(folder_ / name);
  Command command =
      on_problem({this_program().replace_filename("tutti"), "solve", "--output", folder_ / name});
  command.insert(command.end(), extra.begin(), extra.end());
  return run_child(command, options_.cores, folder_ / (name + ".log"));
}

void CaseRunner::time_tutti() {
  std::vector<double> seconds;
  while (count(seconds) < options_.repeat) {
    const FinishedProcess child = solve("tutti", {});
    child.require();
    seconds.push_back(child.seconds);
  }
  std::sort(seconds.begin(), seconds.end());
  summary_ = read_report(folder_ / "tutti" / io::summary_name);
  tutti_ = {"tutti", seconds[seconds.size() / 2], summary_.at("peak_memory_bytes"),
            summary_.at("objective"), summary_.at("linear_iterations")};
}

void CaseRunner::find_reference() {
  // If Tutti chose the smoothing, all others must solve the problem that it chose.
  if (optimize::Risk(problem_.options.risk).lacks_width()) {
    case_.overrides.push_back(fmt::format("objective.smoothing={}", summary_.at("smoothing")));
  }
  const double tolerance = problem_.options.tolerance;
  const double factor =
      problem_.model.actuators.empty() ? reference_tolerance : reference_tolerance_for_actuators;
  const FinishedProcess child =
      solve("reference", {fmt::format("--set=solver.tolerance={}", factor * tolerance)});
  // Rounding may stop it short of that, at the best answer there is. The peers will vouch for it.
  if (child.exit_code != process::not_converged) child.require();
  reference_objective_ = read_report(folder_ / "reference" / io::summary_name).at("objective");

  run_child_task("distance", {"--control", folder_ / "tutti" / io::solution_name});
  const double error = read_report(folder_ / "distance.json").at("control_error");
  tutti_.control_error = error;
  // A last step of Tutti's that overshoots the tolerance is not held against the peers.
  accuracy_ = std::min(std::max(error, tolerance), std::sqrt(tolerance));
}

FinishedProcess CaseRunner::run_child_task(const std::string& role, const Command& extra) const {
  Command command = on_problem({this_program(), "--role", role, "--reference",
                                folder_ / "reference" / io::solution_name, "--report",
                                folder_ / (role + ".json")});
  command.insert(command.end(), extra.begin(), extra.end());
  // MueLu may have been built without threads. In 3D CHOLMOD calls the BLAS, and a serial OpenBLAS
  // gives wrong results when two threads call it at once.
  const bool uses_ranks = role == "muelu" || (role != "distance" && dimension() == 3);
  if (uses_ranks && options_.cores > 1) {
    command.insert(command.begin(),
                   {TUTTI_MPIEXEC, TUTTI_MPIEXEC_RANKS, std::to_string(options_.cores)});
  }
  FinishedProcess child =
      run_child(command, uses_ranks ? 1 : options_.cores, folder_ / (role + ".log"));
  child.require();
  return child;
}

Result CaseRunner::run_external() const {
  std::string command = options_.external;
  command = text::replaced(command, "{problem}", for_shell(folder_ / "tutti" / "problem.toml"));
  command = text::replaced(command, "{dimension}", std::to_string(dimension()));
  command = text::replaced(command, "{cells}", std::to_string(problem_.mesh.cells));
  command = text::replaced(command, "{samples}", for_shell(problem_.sampling.file));
  command = text::replaced(command, "{l2}", fmt::format("{}", problem_.options.control.l2));
  const FinishedProcess child =
      run_child({"sh", "-c", command}, options_.cores, folder_ / "external.log");
  child.require();
  char* end = nullptr;
  const double objective = std::strtod(child.output.c_str(), &end);
  if (end == child.output.c_str()) {
    throw Error("the external peer must print the objective first, but printed:\n" + child.output);
  }
  return {"external", child.seconds, child.peak_bytes, objective};
}

Result CaseRunner::run(const std::string& peer) const {
  if (peer == "external") return run_external();
  Command extra{fmt::format("--accuracy={}", accuracy_)};
  if (!options_.rol_settings.empty()) extra.push_back("--rol-settings=" + options_.rol_settings);
  if (!options_.muelu_settings.empty()) {
    extra.push_back("--muelu-settings=" + options_.muelu_settings);
  }
  const FinishedProcess child = run_child_task(peer, extra);
  const Report report = read_report(folder_ / (peer + ".json"));
  return {peer,
          child.seconds,
          report.at("peak_memory_bytes"),
          report.at("objective"),
          report.at("linear_iterations"),
          report.at("control_error")};
}

bool CaseRunner::agrees(const Result& result) const {
  const double limit =
      objective_agreement * problem_.options.tolerance * std::abs(reference_objective_);
  return std::abs(result.objective - reference_objective_) <= limit &&
         result.control_error.value_or(0) <= accuracy_;
}

}  // namespace tutti::bench
