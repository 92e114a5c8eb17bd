#include "bench/options.hpp"

#include <omp.h>

#include <CLI/CLI.hpp>

#include "bench/suites.hpp"
#include "process/process.hpp"

namespace tutti::bench {
namespace {

void add_child_task(CLI::App& app, ChildTask& task) {
  CLI::App* hidden = app.add_option_group("");
  hidden->add_option("--role", task.role);
  hidden->add_option("--reference", task.reference);
  hidden->add_option("--control", task.control);
  hidden->add_option("--accuracy", task.accuracy);
  hidden->add_option("--report", task.report);
}

}  // namespace

Options parse_options(int argc, const char* const* argv) {
  Options options;
  options.cores = omp_get_max_threads();
  std::vector<std::string> peers;
  const CLI::Range positive(1, 1 << 20, "");

  CLI::App app("Times Tutti beside other solvers, and checks that they agree", "tutti-bench");
  app.footer(describe_suites());
  app.add_option("TARGET", options.targets, "Suites or problem files")->required();
  app.add_option("--set", options.overrides, "Change one key in every problem")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  app.add_option("--peers", peers, "The peers to run, with commas (default: the suite's own)")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember({"cholmod", "muelu", "rol", "rol-condensed", "external", "none"}));
  app.add_option("--external", options.external,
                 "A shell command that prints the objective first; it may use {problem}, "
                 "{dimension}, {cells}, {samples} and {l2}");
  app.add_option("--repeat", options.repeat, "Run Tutti this often, and take the median time")
      ->check(positive);
  app.add_option("--cores", options.cores, "Threads or ranks for each solver (default: all)")
      ->check(positive);
  app.add_flag("--kernels", options.kernels, "Time the finest smoother and triad, not the solvers");
  app.add_option("--csv", options.csv, "Write the table to this file too");
  app.add_option("--keep", options.keep, "Keep the solvers' logs and results in this folder");
  app.add_option("--rol-settings", options.rol_settings, "An XML list that overrides ours")
      ->check(CLI::ExistingFile);
  app.add_option("--muelu-settings", options.muelu_settings, "Likewise")->check(CLI::ExistingFile);
  add_child_task(app, options.child_task);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    options.exit_code = app.exit(error) == 0 ? process::success : process::bad_input;
  }
  if (!peers.empty()) {
    std::erase(peers, "none");
    options.peers = peers;
  }
  return options;
}

}  // namespace tutti::bench
