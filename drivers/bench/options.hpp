#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tutti::bench {

/// The benchmark starts itself as a child process to run a peer, or to measure a control's error.
struct ChildTask {
  std::string role;       ///< A peer's name, or "distance". Empty in the parent.
  std::string reference;  ///< The solution.h5 against which controls are measured.
  std::string control;    ///< For "distance": the solution.h5 to measure.
  double accuracy = 0;    ///< For a peer: the error at which it stops.
  std::string report;     ///< The JSON file to write.
};

struct Options {
  std::vector<std::string> targets;  ///< Suites and problem files.
  std::vector<std::string> overrides;
  std::optional<std::vector<std::string>> peers;  ///< In place of each suite's own.
  std::string external;                           ///< The command of the peer of that name.
  std::string rol_settings;
  std::string muelu_settings;
  std::string csv;
  std::string keep;  ///< A folder for what the children write.
  int repeat = 1;
  int cores = 0;
  bool kernels = false;
  ChildTask child_task;

  std::optional<int> exit_code;  ///< If the command line leaves nothing to do.
};

/// Prints help, or the fault of a command line, itself.
Options parse_options(int argc, const char* const* argv);

}  // namespace tutti::bench
