#include <omp.h>

#include <optional>
#include <string>

#include "api/caller.hpp"
#include "app/check.hpp"
#include "app/evaluate.hpp"
#include "app/solve.hpp"
#include "app/threads.hpp"
#include "bindings.hpp"
#include "io/problem_file.hpp"
#include "parallel/collective_errors.hpp"
#include "parallel/timers.hpp"

namespace tutti::python {
namespace {

/// What every command is given.
struct Task {
  parallel::Communicator ranks;
  std::string name;                 ///< Of the problem's file, unless there is a `text`.
  std::optional<std::string> text;  ///< TOML.
  std::vector<std::string> overrides;
  int sample_groups;
  py::function on_line;
  py::function on_warning;

  io::Problem read() const {
    if (!text) return io::read_problem(name, overrides, ranks);
    io::Problem problem;
    parallel::fail_together(ranks, [&] { problem = io::parse_problem(*text, name, overrides); });
    return problem;
  }

  /// Runs `command` as the program would, while other threads have the interpreter.
  template <class Command>
  void run(const Command& command) const {
    Callbacks callbacks;
    const auto passed_to = [&](const py::function& listener) {
      return [&](const std::string& line) { callbacks.call([&] { listener(py::bytes(line)); }); };
    };
    {
      const py::gil_scoped_release others;
      const api::ThreadCount callers_threads(omp_get_max_threads());
      parallel::traffic() = {};
      parallel::phase_seconds().clear();
      app::Run circumstances{.ranks = ranks,
                             .sample_groups = sample_groups,
                             .reporter = {passed_to(on_line), passed_to(on_warning), {}},
                             .stop_requested = [&] { return callbacks.wants_stop(); }};
      app::share_out_processors(circumstances);
      command(read(), circumstances);
    }
    callbacks.raise_together(ranks);
  }

  void solve(const std::string& output, bool resume) const {
    run([&](const io::Problem& problem, app::Run& own) {
      app::solve(problem, {output, resume}, own);
    });
  }

  void evaluate(const std::string& control, const std::string& output, bool estimates) const {
    run([&](const io::Problem& problem, app::Run& own) {
      app::evaluate(problem, {control, output, estimates}, own);
    });
  }

  auto check() const {
    app::Sizes sizes;
    run([&](const io::Problem& problem, app::Run& own) { sizes = app::check(problem, own); });
    return std::tuple(sizes.nodes, sizes.samples, sizes.usual_bytes, sizes.most_bytes);
  }
};

}  // namespace

void bind_commands(py::module_& module) {
  py::class_<Task>(module, "Task")
      .def(py::init<parallel::Communicator, std::string, std::optional<std::string>,
                    std::vector<std::string>, int, py::function, py::function>())
      .def("solve", &Task::solve)
      .def("evaluate", &Task::evaluate)
      .def("check", &Task::check);
}

}  // namespace tutti::python
