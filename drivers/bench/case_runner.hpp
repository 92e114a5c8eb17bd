#pragma once

#include <optional>

#include "bench/child_process.hpp"
#include "bench/options.hpp"
#include "bench/report.hpp"
#include "bench/suites.hpp"
#include "io/problem.hpp"

namespace tutti::bench {

/// One solver's run, as a whole process.
struct Result {
  std::string solver;
  double seconds = 0;
  double peak_bytes = 0;
  double objective = 0;
  std::optional<double> work = {};  ///< Tutti's cycles, or a peer's PDE solves for each sample.
  std::optional<double> control_error = {};
};

/// Runs the solvers on one case, each as a child process. Throws if one of them fails.
class CaseRunner {
 public:
  /// Runs Tutti. If any of the `peers` can solve the problem, it also finds the reference: Tutti's
  /// answer at a tighter tolerance. The options must outlive the runner.
  CaseRunner(Case work, const std::vector<std::string>& peers, const Options& options,
             const std::filesystem::path& folder);

  double nodes() const { return summary_.at("nodes"); }
  double samples() const { return summary_.at("samples"); }
  const Result& tutti() const { return tutti_; }
  /// Those that can solve the problem.
  const std::vector<std::string>& peers() const { return peers_; }

  /// Runs a peer until its control is as accurate as Tutti's.
  Result run(const std::string& peer) const;
  /// Whether the objective and the control are the reference's, as nearly as they should be.
  bool agrees(const Result& result) const;

 private:
  int dimension() const { return static_cast<int>(summary_.at("mesh/dimension")); }
  Command on_problem(Command command) const;
  FinishedProcess solve(const std::string& name, const Command& extra) const;
  void time_tutti();
  void find_reference();
  FinishedProcess run_child_task(const std::string& role, const Command& extra) const;
  Result run_external() const;

  Case case_;
  const Options& options_;
  std::filesystem::path folder_;
  io::Problem problem_;
  std::vector<std::string> peers_;
  Report summary_;
  Result tutti_;
  double reference_objective_ = 0;
  double accuracy_ = 0;
};

}  // namespace tutti::bench
