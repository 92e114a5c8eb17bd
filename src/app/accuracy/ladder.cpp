#include "app/accuracy/ladder.hpp"

#include <fmt/core.h>

#include "app/host.hpp"
#include "app/optimiser.hpp"
#include "parallel/timers.hpp"
#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

/// Returns whether there is such a mesh.
bool coarsen(mesh::MeshOptions& mesh) {
  if (mesh.refine > 0) {
    --mesh.refine;
    return true;
  }
  if (!mesh.file.empty() || mesh.cells < 4) return false;
  // An even number suits every shape.
  mesh.cells = (mesh.cells + 3) / 4 * 2;
  return true;
}

}  // namespace

void add_multiple(double factor, const NodalVector& values, NodalVector& sum) {
  sum.resize(std::max(sum.size(), values.size()));
  for (Index i = 0; i < count(values); ++i) sum[i] += factor * values[i];
}

Finding& Finding::add(double factor, const Finding& other) {
  for (int part = 0; part < parts; ++part) add_multiple(factor, other.fields[part], fields[part]);
  objective += factor * other.objective;
  return *this;
}

Ladder::Ladder(const io::Problem& problem, Discretisation& finest, const Run& run)
    : quiet_{run.ranks, run.sample_groups} {
  rungs_.push_back({problem, &finest});
  rungs_[0].problem.saved_states.clear();
  rungs_[0].problem.accuracy.reset();
}

bool Ladder::descend(GlobalIndex samples, GlobalIndex fewest_nodes) {
  Rung next{rungs_.back().problem};
  if (!coarsen(next.problem.mesh)) return false;
  if (!next.problem.realisations) next.problem.sampling.count = samples;
  Discretisation& finest = *rungs_[0].discrete;
  try {
    if (mesh::MeshSource(next.problem.mesh, quiet_.ranks).summary().nodes < fewest_nodes)
      return false;
    next.own = std::make_unique<Discretisation>(
        next.problem, quiet_, Discretisation::Holding::one_batch, &finest.inputs());
  } catch (const InputError&) {
    return false;  // It is too coarse for a region, or the arrays are of other cells.
  }
  next.discrete = next.own.get();
  // On a small mesh, each sample's dense inverse would cost as much as its cycles.
  if (next.own->mesh_summary().nodes < 3000) {
    int& coarsest = next.problem.options.linear.hierarchy.coarsest_nodes;
    coarsest = std::min(coarsest, 16);
  }
  if (next.problem.model.actuators.empty()) {
    const parallel::PhaseTimer timer("transfer");
    next.to_finest.emplace(next.own->mesh(), next.own->grid().space, finest.mesh());
  }
  rungs_.push_back(std::move(next));
  return true;
}

std::string Ladder::load(Index rung, const random::Sampler& sampler) {
  Rung& chosen = rungs_[rung];
  chosen.discrete->allow_for(quiet_.ranks.max(resident_bytes()));
  return chosen.discrete->take(sampler, chosen.problem.options);
}

Finding Ladder::solve(Index rung) {
  const Rung& chosen = rungs_[rung];
  const Discretisation& discrete = *chosen.discrete;
  Outcome outcome = Optimiser(discrete).find_control(chosen.problem);
  tally_.cycles += outcome.cycles;
  tally_.work += static_cast<double>(nodes(rung)) * static_cast<double>(discrete.samples());
  if (outcome.status != optimize::Status::converged) {
    throw Setback(fmt::format("with {} samples on {} nodes, {}", discrete.samples(), nodes(rung),
                              outcome.reason));
  }
  tally_.residual = std::max(tally_.residual, outcome.residual);
  if (!outcome.actuators.empty()) return {{outcome.actuators, outcome.actuators, {}, {}}};

  const parallel::PhaseTimer timer("transfer");
  for (double& deviation : outcome.state_std) deviation *= deviation;
  Finding found{
      {outcome.adjoint_mean, outcome.iterate.control, outcome.state_mean, outcome.state_std},
      outcome.objective};
  for (NodalVector& field : found.fields) {
    if (chosen.to_finest) field = (*chosen.to_finest)(field);
    field.resize(rungs_[0].discrete->mesh().owned_nodes);
  }
  return found;
}

}  // namespace tutti::app
