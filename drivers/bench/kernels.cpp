#include "bench/kernels.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <limits>

#include "app/discretisation.hpp"
#include "bench/table.hpp"
#include "ensemble/loops.hpp"
#include "io/problem_file.hpp"
#include "multigrid/cycle.hpp"
#include "optimize/field/quadratic_model.hpp"
#include "tutti/errors.hpp"

namespace tutti::bench {
namespace {

using Real = float;  // As in the default cycle.
using Unknowns = multigrid::Vector<Real>;

template <class Work>
double best_seconds(const Work& work) {
  constexpr int repetitions = 6;
  double best = std::numeric_limits<double>::infinity();
  for (int k = 0; k < repetitions; ++k) {
    const double start = omp_get_wtime();
    work();
    best = std::min(best, omp_get_wtime() - start);
  }
  return best;
}

struct Pass {
  std::string name;
  double seconds = 0;
  double bytes = 0;  ///< Each value that it must read or write, once.
  int sweeps = 0;
  double sweep_bytes = 0;  ///< The same for one sweep on its own.
};

/// a = b + 3 c, in arrays of 512 MB that are allocated as the solver's are.
Pass triad() {
  constexpr Index rows = 1 << 22;
  ensemble::Field<double> arrays(3, rows);
  ensemble::Lanes<double>* a = arrays[0];
  ensemble::Lanes<double>* b = arrays[1];
  ensemble::Lanes<double>* c = arrays[2];
#pragma omp parallel for schedule(static)
  for (Index i = 0; i < rows; ++i) a[i] = b[i] = c[i] = 1.0;
  const double seconds = best_seconds([&] {
#pragma omp parallel for schedule(static)
    for (Index i = 0; i < rows; ++i) a[i] = b[i] + 3.0 * c[i];
  });
  const double bytes = 3.0 * rows * sizeof(*a);
  return {"triad", seconds, bytes, 1, bytes};
}

/// Of ordinary size, and written to, so that no page is the system's shared page of zeros.
Unknowns some_vector(Index blocks, Index nodes) {
  Unknowns x(blocks, nodes);
  ensemble::for_each_row(blocks, nodes, [&](Index b, Index i) {
    x.state()[b][i] = x.adjoint()[b][i] = static_cast<Real>(1 + i % 7);
  });
  return x;
}

std::vector<Pass> smoothing_passes(const std::string& name, const multigrid::CycleOptions& options,
                                   const optimize::FieldProblem& problem,
                                   const multigrid::Coupling* coupling) {
  const multigrid::Stiffness<double>& stiffness = *problem.equation.stiffness();
  multigrid::Cycle<Real> cycle(*problem.hierarchy, stiffness, problem.weights.size(), options);
  cycle.couple(coupling);
  multigrid::LevelSmoother<Real>& smoother = cycle.smoother(0);

  const ensemble::Field<double>& values = stiffness.matrix.values;
  const Index nodes = problem.nodes().size();
  const Index coarse_nodes = problem.hierarchy->levels()[1].nodes->size();
  const Unknowns b = some_vector(values.blocks(), nodes);
  Unknowns x = some_vector(values.blocks(), nodes);
  Unknowns coarse = some_vector(values.blocks(), coarse_nodes);
  const double down = best_seconds([&] { smoother.descend(b, x, coarse); });
  const double up = best_seconds([&] { smoother.ascend(b, coarse, {}, x); });

  // A sweep reads Aⱼ, b and x, and writes x. The way down starts from zero, so it reads no x.
  const double row = 1.0 * values.blocks() * sizeof(ensemble::Lanes<Real>);
  const double vector = 2 * row * nodes;
  const double sweep = row * values.rows() + 3 * vector;
  const double transfer = 2 * row * coarse_nodes;
  return {{name + " down", down, sweep - vector + transfer, options.pre_sweeps, sweep},
          {name + " up", up, sweep + transfer, options.post_sweeps, sweep}};
}

std::vector<std::pair<std::string, multigrid::CycleOptions>> variants(
    const multigrid::CycleOptions& given) {
  multigrid::CycleOptions single = given;
  single.pre_sweeps = single.post_sweeps = 1;
  multigrid::CycleOptions collective = given;
  collective.smoother = multigrid::Smoother::chebyshev;
  return {{"default", given}, {"one-sweep", single}, {"chebyshev", collective}};
}

std::vector<std::string> row(const std::string& name, const Pass& pass, const Pass& triad) {
  const double bandwidth = triad.bytes / triad.seconds;
  const double rate = pass.bytes / pass.seconds;
  const double sweep_rate = pass.sweeps * pass.sweep_bytes / pass.seconds;
  return {name,
          pass.name,
          std::to_string(pass.sweeps),
          fmt::format("{:.2f}", 1e3 * pass.seconds),
          fmt::format("{:.0f}", pass.bytes / 1e6),
          fmt::format("{:.2f}", rate / 1e9),
          fmt::format("{:.2f}", rate / bandwidth),
          fmt::format("{:.2f}", 1e3 * pass.seconds / pass.sweeps),
          fmt::format("{:.2f}", 1e3 * pass.sweep_bytes / bandwidth),
          fmt::format("{:.2f}", sweep_rate / bandwidth)};
}

}  // namespace

void time_kernels(const std::vector<Case>& cases, const Options& options, app::Run& run) {
  if (run.ranks.size() > 1) throw InputError("--kernels: start it alone, not on several ranks");
  omp_set_num_threads(options.cores);
  Table table({{"case", 12},
               {"kernel", 14},
               {"sweeps"},
               {"pass_ms"},
               {"pass_MB"},
               {"GB/s", 6},
               {"pass_vs_triad"},
               {"sweep_ms"},
               {"triad_sweep_ms"},
               {"sweep_vs_triad"}},
              options.csv);
  const Pass limit = triad();
  table.add(row("", limit, limit));
  for (const Case& work : cases) {
    const io::Problem given = io::read_problem(work.file, work.overrides, run.ranks);
    if (!given.model.actuators.empty()) {
      throw InputError(given.name + ": --kernels needs a field for the control, not actuators");
    }
    const app::Discretisation discrete(given, run);
    const optimize::FieldProblem problem(discrete.assemble(discrete.share().list()), given.options);
    optimize::Unknowns guess = problem.guess();
    optimize::QuadraticModel model(problem, problem.equation.linearised(guess.state()), guess,
                                   optimize::RiskWeights(problem.weights.size()));
    model.use_lines(optimize::tangents_at(problem, ensemble::NodalVector(problem.nodes().size())));
    for (const auto& [name, cycle] : variants(given.options.linear.cycle)) {
      for (const Pass& pass : smoothing_passes(name, cycle, problem, model.coupling())) {
        table.add(row(work.name, pass, limit));
      }
    }
  }
}

}  // namespace tutti::bench
