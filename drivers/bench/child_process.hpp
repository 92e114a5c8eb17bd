#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tutti::bench {

using Command = std::vector<std::string>;

/// How a child process went.
struct FinishedProcess {
  std::string program;
  int exit_code = 0;  ///< 128 and the signal's number, if one ended it.
  double seconds = 0;
  double peak_bytes = 0;  ///< Of its largest process.
  std::string output;

  /// Throws, with the output, unless the exit code is 0.
  void require() const;
};

/// Runs a command with this many OpenMP threads and a serial BLAS, and waits for it. Both of its
/// output streams go to `log`.
FinishedProcess run_child(const Command& command, int threads, const std::filesystem::path& log);

}  // namespace tutti::bench
