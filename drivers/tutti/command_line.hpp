#pragma once

#include <string>
#include <vector>

namespace tutti::cli {

struct Arguments {
  enum class Command {
    solve,
    sweep,
    evaluate,
    estimate,
    check,
    print,   ///< Only print `text`: the help or the version.
    reject,  ///< The command line is wrong, and `text` says how.
  };

  static bool optimises(Command command) {
    return command == Command::solve || command == Command::sweep;
  }

  Command command = Command::print;
  std::string text;
  std::string problem;
  std::string output;
  std::string control;
  std::string over;
  std::vector<std::string> overrides;
  int sample_groups = 0;
  bool resume = false;
  bool quiet = false;
};

Arguments parse_arguments(int argc, const char* const* argv);

}  // namespace tutti::cli
