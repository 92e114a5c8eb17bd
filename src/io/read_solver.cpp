#include <algorithm>

#include "io/readers.hpp"

namespace tutti::io {
namespace {

void read_cycle(Section& table, multigrid::CycleOptions& cycle) {
  using multigrid::CycleShape;
  using multigrid::Smoother;
  cycle.smoother = table.choice<Smoother>(keys().solver.smoother,
                                          {{"auto", Smoother::automatic},
                                           {"jacobi", Smoother::jacobi},
                                           {"chebyshev", Smoother::chebyshev},
                                           {"gauss-seidel", Smoother::gauss_seidel}},
                                          cycle.smoother);
  cycle.pre_sweeps = table.integer(keys().solver.pre_sweeps, 0, cycle.pre_sweeps);
  cycle.post_sweeps = table.integer(keys().solver.post_sweeps, 0, cycle.post_sweeps);
  if (cycle.pre_sweeps == 0 && cycle.post_sweeps == 0) {
    table.reject(keys().solver.post_sweeps, "a cycle needs at least one sweep, before or after");
  }
  cycle.damping =
      table.number(keys().solver.damping,
                   {[](double x) { return x > 0 && x < 2; }, "above 0 and below 2"}, cycle.damping);
  cycle.shape = table.choice<CycleShape>(keys().solver.cycle,
                                         {{"v", CycleShape::v}, {"w", CycleShape::w}}, cycle.shape);
}

void read_hierarchy(Section& table, multigrid::HierarchyOptions& hierarchy) {
  using multigrid::Coarsening;
  hierarchy.coarsening = table.choice<Coarsening>(
      keys().solver.hierarchy,
      {{"auto", Coarsening::automatic}, {"algebraic", Coarsening::algebraic}},
      hierarchy.coarsening);
  hierarchy.coarsest_nodes =
      table.integer(keys().solver.coarsest_nodes, 1, hierarchy.coarsest_nodes);
  hierarchy.max_levels = table.integer(keys().solver.max_levels, 1, hierarchy.max_levels);
}

void read_linear(Section& table, multigrid::SolverOptions& linear) {
  using multigrid::Krylov;
  using multigrid::Precision;
  read_cycle(table, linear.cycle);
  read_hierarchy(table, linear.hierarchy);
  linear.krylov = table.choice<Krylov>(
      keys().solver.krylov, {{"gmres", Krylov::gmres}, {"none", Krylov::none}}, linear.krylov);
  linear.restart = table.integer(keys().solver.restart, 0, linear.restart);
  linear.precision = table.choice<Precision>(
      keys().solver.precision,
      {{"auto", Precision::automatic}, {"single", Precision::single}, {"double", Precision::full}},
      linear.precision);
}

void read_schedule(Section& table, Schedule& schedule) {
  const Range duration{[](double x) { return x >= 0; }, "a number of seconds, or inf"};
  schedule.checkpoint_seconds =
      table.number(keys().solver.checkpoint_seconds, duration, schedule.checkpoint_seconds);
  schedule.time_limit_seconds =
      table.number(keys().solver.time_limit_seconds, duration, schedule.time_limit_seconds);
}

}  // namespace

void read_solver(const Section& top, Problem& problem) {
  using optimize::Preset;
  Section table = top.within(keys().solver.name);
  optimize::Options& options = problem.options;
  options.use_preset(table.choice<Preset>(
      keys().solver.preset, {{"fast", Preset::fast}, {"paper", Preset::paper}}, Preset::fast));
  // Digits far beyond those that the samples give would be wasted.
  if (problem.accuracy)
    options.tolerance = std::clamp(*problem.accuracy / 1000, options.tolerance, 1e-6);
  options.tolerance = table.number(keys().solver.tolerance, proper_fraction, options.tolerance);
  options.max_iterations = table.integer(keys().solver.max_iterations, 1, options.max_iterations);
  options.continuation = table.flag(keys().solver.continuation, options.continuation);
  read_linear(table, options.linear);
  read_schedule(table, problem.schedule);
}

}  // namespace tutti::io
