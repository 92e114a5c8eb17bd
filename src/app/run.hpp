#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"

namespace tutti::app {

/// Takes all that a run has to tell its user. As it is made, it prints nothing.
struct Reporter {
  std::function<void(const std::string&)> on_line;
  std::function<void(const std::string&)> on_warning;
  std::vector<std::string> warnings;  ///< Kept for the summary.
  /// On a terminal: takes a line that the next is to replace.
  std::function<void(const std::string&)> on_passing_line = {};

  void say(const std::string& line) const {
    if (on_line) on_line(line);
  }
  void warn(const std::string& warning) {
    warnings.push_back(warning);
    if (on_warning) on_warning(warning);
  }
};

/// The circumstances of one run. Every function that takes one is collective over its ranks.
struct Run {
  using Clock = std::chrono::steady_clock;

  parallel::Communicator ranks;
  int sample_groups = 0;  ///< 0 leaves the choice to `choose_sample_groups`.
  Reporter reporter = {};
  Clock::time_point start = Clock::now();
  /// Whether this rank has been asked to save its work and stop.
  std::function<bool()> stop_requested = [] { return false; };

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }
};

}  // namespace tutti::app
