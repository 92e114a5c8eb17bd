#include "tutti/saddle_point.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "api/caller.hpp"
#include "api/imported_system.hpp"
#include "multigrid/cycle.hpp"
#include "multigrid/solver.hpp"
#include "parallel/collective_errors.hpp"

namespace tutti {
namespace {

using Side = api::ImportedSystem::Side;
using Vector = multigrid::Vector<double>;

multigrid::Smoother to_smoother(MultigridOptions::Smoother smoother, bool symmetric) {
  using Given = MultigridOptions::Smoother;
  if (smoother == Given::jacobi) return multigrid::Smoother::jacobi;
  if (smoother == Given::gauss_seidel) return multigrid::Smoother::gauss_seidel;
  // A flow needs pivots and levels that the solver chooses.
  const bool chooses = smoother == Given::automatic && !symmetric;
  return chooses ? multigrid::Smoother::automatic : multigrid::Smoother::chebyshev;
}

multigrid::SolverOptions checked(const parallel::Communicator& ranks,
                                 const MultigridOptions& given) {
  api::require_same(
      ranks,
      fmt::format("{} {} {} {} {}", static_cast<int>(given.smoother), given.pre_sweeps,
                  given.post_sweeps, given.damping, given.coarsest_nodes),
      "the options");
  if (std::min(given.pre_sweeps, given.post_sweeps) < 0 ||
      std::max(given.pre_sweeps, given.post_sweeps) < 1) {
    throw InputError("pre_sweeps and post_sweeps cannot be negative, nor both zero");
  }
  if (!(given.damping > 0 && given.damping < 2)) {
    throw InputError(fmt::format("damping must be above 0 and below 2, not {}", given.damping));
  }
  if (given.coarsest_nodes < 1) throw InputError("coarsest_nodes must be at least 1");
  multigrid::SolverOptions options;
  options.hierarchy.coarsest_nodes = given.coarsest_nodes;
  options.cycle.pre_sweeps = given.pre_sweeps;
  options.cycle.post_sweeps = given.post_sweeps;
  options.cycle.damping = given.damping;
  return options;
}

void check(const parallel::Communicator& ranks, const Stopping& stopping) {
  api::require_same(ranks, fmt::format("{} {}", stopping.tolerance, stopping.max_cycles),
                    "tolerance and max_cycles");
  if (!(stopping.tolerance > 0 && stopping.tolerance < 1) || stopping.max_cycles < 1) {
    throw InputError("tolerance must be above 0 and below 1, and max_cycles at least 1");
  }
}

void check_vector(const std::vector<double>& values, const Layout& layout, const char* name) {
  if (values.size() != layout.size()) {
    throw InputError(fmt::format("{} has {} values, but its rank's layout has {}", name,
                                 values.size(), layout.size()));
  }
  if (!std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); })) {
    throw InputError(fmt::format("{} has a value that is not finite", name));
  }
}

const char* cause(multigrid::Outcome outcome) {
  if (outcome == multigrid::Outcome::out_of_cycles) return "max_cycles was reached";
  if (outcome == multigrid::Outcome::stalled) return "the residual no longer falls";
  if (outcome == multigrid::Outcome::stopped) return "it was interrupted";
  return "the iteration diverged";
}

}  // namespace

struct SaddlePointSystem::Implementation {
  Implementation(const parallel::Communicator& given_ranks, const SaddlePointBlocks& blocks,
                 const MultigridOptions& given_options, int given_threads)
      : ranks(given_ranks),
        threads(given_threads),
        options(checked(ranks, given_options)),
        system(ranks, blocks, options.hierarchy),
        rows(system.zero_vector()),
        unknowns(system.zero_vector()) {
    options.cycle.smoother =
        to_smoother(given_options.smoother, !system.matrix().stiffness->transposed);
    const multigrid::Coupling& k = *system.matrix().coupling;
    options.may_be_indefinite = true;
    options.has_varying_blocks =
        k.observation.varies() || k.gradient.varies() || k.actuation.varies();
  }

  parallel::Communicator ranks;
  int threads;
  multigrid::SolverOptions options;
  api::ImportedSystem system;
  Vector rows;
  Vector unknowns;
  // Each is made when it is first needed.
  std::optional<multigrid::Solver> solver;
  std::optional<multigrid::Cycle<double>> cycle;
};

SaddlePointSystem::SaddlePointSystem(MPI_Comm ranks, const SaddlePointBlocks& blocks,
                                     const MultigridOptions& options) {
  const parallel::Communicator own = api::join(ranks);
  const int threads = api::affordable_threads(own);
  const api::ThreadCount thread_count(threads);
  implementation_ = std::make_shared<Implementation>(own, blocks, options, threads);
}

const Layout& SaddlePointSystem::layout() const { return implementation_->system.layout(); }

Convergence SaddlePointSystem::solve(const std::vector<double>& b, std::vector<double>& x,
                                     const Stopping& stopping) const {
  Implementation& self = *implementation_;
  const api::ThreadCount threads(self.threads);
  check(self.ranks, stopping);
  parallel::fail_together(self.ranks, [&] {
    check_vector(b, layout(), "b");
    self.system.check_consistent(b.data());
    if (x.empty()) x.resize(b.size());
    check_vector(x, layout(), "x");
  });
  const multigrid::Operator<double> k = self.system.matrix();
  if (!self.solver)
    self.solver.emplace(self.system.hierarchy(), *k.stiffness, k.samples, self.options);

  // Not the shared work space, whose spare lanes a solve that diverges would spoil.
  Vector unknowns = self.system.zero_vector();
  Vector rows = self.system.zero_vector();
  self.system.read(Side::rows, b.data(), rows);
  const ensemble::SampleValues ones(k.samples, 1);
  const multigrid::RightHandSide right{
      {ones, {}, &rows.state()}, {ones, {}, &rows.adjoint()}, rows.control};
  const double norm = self.solver->residual(k.coupling, right, unknowns);
  if (norm == 0) {
    std::fill(x.begin(), x.end(), 0.0);
    return {};
  }

  Convergence convergence;
  const multigrid::Goal goal{
      .target = [&](double /*start*/) { return stopping.tolerance * norm; },
      .max_cycles = stopping.max_cycles,
      .progress = [&](double residual) { convergence.history.push_back(residual / norm); },
      .should_stop = [&] { return self.ranks.any(stopping.interrupt && stopping.interrupt()); }};
  self.system.read(Side::unknowns, x.data(), unknowns);
  const multigrid::Report report = self.solver->solve(k.coupling, right, unknowns, goal);
  self.system.write(Side::unknowns, unknowns, x.data());
  convergence.cycles = report.cycles;
  convergence.residual = report.residual / norm;
  if (report.outcome == multigrid::Outcome::converged && std::isfinite(convergence.residual))
    return convergence;
  throw NotConverged(fmt::format("not converged: {}, at a residual of {:.1e} after {} cycles",
                                 cause(report.outcome), convergence.residual, report.cycles),
                     convergence.residual, report.cycles);
}

void SaddlePointSystem::multiply(const double* x, double* product) const {
  Implementation& self = *implementation_;
  const api::ThreadCount threads(self.threads);
  self.system.read(Side::unknowns, x, self.unknowns);
  multigrid::apply(self.system.matrix(), self.unknowns, self.rows);
  self.system.write(Side::rows, self.rows, product);
}

void SaddlePointSystem::cycle(const double* b, double* x) const {
  Implementation& self = *implementation_;
  const api::ThreadCount threads(self.threads);
  if (!self.cycle) {
    const multigrid::Operator<double> k = self.system.matrix();
    self.cycle.emplace(self.system.hierarchy(), *k.stiffness, k.samples, self.options.cycle);
    self.cycle->couple(k.coupling);
  }
  self.system.read(Side::rows, b, self.rows);
  self.cycle->apply(self.rows, self.unknowns);
  self.system.write(Side::unknowns, self.unknowns, x);
}

}  // namespace tutti
