#include "bench/child_process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>

#include "process/process.hpp"
#include "text/file.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

Command with_environment(const Command& command, int threads) {
  // CHOLMOD asks for four threads of its own, whatever OMP_NUM_THREADS says. Ranks may use just the
  // processors that threads may, hardware threads included.
  Command words{"env",
                fmt::format("OMP_NUM_THREADS={}", threads),
                fmt::format("OMP_THREAD_LIMIT={}", threads),
                "OPENBLAS_NUM_THREADS=1",
                "OMPI_MCA_hwloc_base_binding_policy=none",
                "OMPI_MCA_rmaps_base_oversubscribe=1",
                "PRTE_MCA_hwloc_default_binding_policy=none",
                "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe"};
  words.insert(words.end(), command.begin(), command.end());
  return words;
}

pid_t spawn(Command command, const std::filesystem::path& log) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                   0666);
  posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
  pid_t id = 0;
  const int fault = posix_spawnp(&id, words[0], &files, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (fault != 0) throw Error(fmt::format("cannot start {}: {}", command[0], std::strerror(fault)));
  return id;
}

}  // namespace

void FinishedProcess::require() const {
  if (exit_code == process::success) return;
  const std::string message = fmt::format("{} ended with code {}:\n{}", program, exit_code, output);
  if (exit_code == process::bad_input) throw InputError(message);
  throw Error(message);
}

FinishedProcess run_child(const Command& command, int threads, const std::filesystem::path& log) {
  const auto start = std::chrono::steady_clock::now();
  const pid_t id = spawn(with_environment(command, threads), log);
  int status = 0;
  rusage usage{};
  while (::wait4(id, &status, 0, &usage) < 0) {
    if (errno != EINTR) throw Error(fmt::format("lost {}: {}", command[0], std::strerror(errno)));
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  return {command[0], WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          elapsed.count(), 1024 * static_cast<double>(usage.ru_maxrss), text::read_bytes(log)};
}

}  // namespace tutti::bench
