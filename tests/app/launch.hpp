#pragma once

#include <sys/types.h>

#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "io/scratch.hpp"
#include "support/sanitizer.hpp"

namespace tutti::test {

using Words = std::vector<std::string>;

Words operator+(Words first, const Words& second);

struct Outcome {
  int code = 0;  ///< The exit code, or minus the signal that ended it.
  std::string out;
  std::string err;
};

/// A command that runs in `folder`, and is killed if it outlives this object.
class Child {
 public:
  Child(const Words& command, const fs::path& folder);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  void signal(int number) const;
  /// False if the command ends first, or runs for minutes.
  bool wait_until(const std::function<bool()>& condition);
  bool wait_for_output(const std::string& text);
  Outcome finish();

 private:
  Scratch logs_;
  pid_t id_;
  int status_ = 0;
};

/// Runs the program as a user would, in an empty folder.
class ProgramTest : public testing::Test {
 protected:
  /// The path of a file in tests/cases.
  static std::string case_file(const std::string& name);
  static double expected_objective(const std::string& name);
  /// The words that start the program, alone or under mpiexec.
  static Words tutti(int ranks = 1);
  /// The words that run a shell command, and then the command that follows them.
  static Words after(const std::string& shell_command);
  /// `--set` before each assignment.
  static Words set(const Words& assignments);

  Outcome run(const Words& command) const { return Child(command, scratch.path()).finish(); }
  /// Whether the command exits with `code`.
  testing::AssertionResult exits(int code, const Words& command) const;
  /// Whether it exits with `code` and one message, which holds all the `parts`.
  testing::AssertionResult fails(int code, const Words& command, const Words& parts) const;

  nlohmann::json summary(const std::string& folder) const;
  double number(const std::string& folder, const std::string& pointer) const;

  const Scratch scratch;
};

}  // namespace tutti::test
