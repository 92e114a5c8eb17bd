#include "process/process.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <utility>

#include "app/threads.hpp"
#include "process/environment.hpp"
#include "process/failure.hpp"
#include "tutti/errors.hpp"

namespace tutti::process {
namespace {

std::atomic<bool> stop_signal{false};

void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

/// A closed pipe or a full log must not end a solve, so failures go unheeded.
void print(std::FILE* stream, const std::string& line) {
  static_cast<void>(std::fputs((line + "\n").c_str(), stream));
  static_cast<void>(std::fflush(stream));
}

int run_on_all_ranks(app::Run::Clock::time_point start, const std::function<int(app::Run&)>& work) {
  const parallel::Communicator last_words(MPI_COMM_WORLD);
  try {
    app::Run run{.ranks = parallel::Communicator(MPI_COMM_WORLD),
                 .start = start,
                 .stop_requested = [] { return stop_signal.load(); }};
    if (run.ranks.rank() == 0) {
      // Under mpirun only stdout is a terminal, even in a job whose output goes to a file.
      const bool is_terminal = ::isatty(STDOUT_FILENO) != 0 && ::isatty(STDERR_FILENO) != 0;
      const std::string erase = is_terminal ? "\r\033[K" : "";
      const auto has_passing_line = std::make_shared<bool>(false);
      const auto start_of_line = [=] {
        return std::exchange(*has_passing_line, false) ? erase : "";
      };
      run.reporter.on_line = [=](const std::string& line) {
        print(stdout, start_of_line() + line);
      };
      run.reporter.on_warning = [=](const std::string& line) {
        print(stderr, start_of_line() + "warning: " + line);
      };
      if (is_terminal) {
        run.reporter.on_passing_line = [=](const std::string& line) {
          std::fputs((erase + line).c_str(), stdout);
          std::fflush(stdout);
          *has_passing_line = true;
        };
      }
    }
    app::share_out_processors(run);
    return work(run);
  } catch (const InputError& error) {
    return fail(last_words, error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return fail(last_words, "out of memory; use more hosts, or fewer nodes or samples", failure);
  } catch (const std::exception& error) {
    return fail(last_words, error.what(), failure);
  }
}

}  // namespace

int run(char** argv, const std::function<int(app::Run&)>& work) {
  const auto start = app::Run::Clock::now();
  prepare_environment(argv);
  // These make a write fail, which is then reported, in place of ending the process.
  handle(SIGXFSZ, SIG_IGN);
  handle(SIGPIPE, SIG_IGN);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  const int code = run_on_all_ranks(start, work);
  // HDF5 closes its files within MPI_Finalize, and crashes on one that it has failed to write.
  if (code == failure) {
    static_cast<void>(std::fflush(nullptr));
    std::_Exit(code);
  }
  MPI_Finalize();
  return code;
}

void catch_stop_signals() {
  for (const int signal : {SIGTERM, SIGUSR1}) {
    handle(signal, [](int) { stop_signal = true; });
  }
}

bool is_first_rank() { return launcher_rank().value_or(0) == 0; }

}  // namespace tutti::process
