#include "app/discretisation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "app/accuracy/first_samples.hpp"
#include "app/host.hpp"
#include "data/scope.hpp"
#include "optimize/solve.hpp"
#include "parallel/collective_errors.hpp"
#include "parallel/timers.hpp"
#include "text/labels.hpp"
#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

template <class Work>
auto in_phase(const char* phase, const std::string& label, const Work& work) {
  const parallel::PhaseTimer timer(phase);
  return labelling_errors(label, work);
}

std::string mesh_label(const io::Problem& problem) {
  return problem.name + (problem.mesh.file.empty() ? ": mesh" : ": mesh.file");
}

optimize::Traits traits_of(const fem::Model& model) {
  const auto is_quadratic = [](const fem::Sensor& sensor) {
    return sensor.side == fem::Side::both;
  };
  return {model.is_linear(), !model.has_flow(),
          model.side == fem::Side::both && std::ranges::all_of(model.sensors, is_quadratic),
          !model.sensors.empty(), model.control.lower || model.control.upper};
}

/// Direct factors need the whole mesh on each rank, so where they serve, all ranks take samples.
int choose_groups(const Workload& work, int ranks, double available) {
  const bool may_factor = work.size.samples >= ranks &&
                          plan_memory(work, ranks, ranks, available).options.factor_entries > 0;
  return may_factor ? ranks : choose_sample_groups(work.size, ranks);
}

Workload first_estimate(const io::Problem& problem, const mesh::MeshSummary& mesh,
                        const random::Sampler& sampler) {
  Workload work;
  work.size = {mesh.dimension, mesh.nodes, sampler.size()};
  work.sample_width = sampler.width();
  work.options = problem.options;
  work.traits = traits_of(problem.model);
  work.readings = count(problem.model.sensors) + count(problem.model.limits);
  work.has_target = problem.model.has_target;
  work.cells_per_node = static_cast<double>(mesh.cells) / static_cast<double>(mesh.nodes);
  work.stencil = mesh.stencil();
  // The right angles of a shape leave only the edges along the axes.
  work.slots_per_node = problem.mesh.file.empty() ? mesh.dimension + 1 : (work.stencil + 1) / 2;
  if (!work.traits.is_symmetric) work.slots_per_node = 2 * work.stencil;
  return work;
}

/// Enough samples to share the set-up of a hierarchy among, and few enough for a large mesh or a
/// small memory.
GlobalIndex batch_size(Workload work, const parallel::Grid& grid, const Allowance& allowance) {
  constexpr double values_per_rank = 4e6;
  const double wanted =
      values_per_rank / local_nodes(work.size, grid.space.size()) / ensemble::lane_count;
  for (auto blocks = static_cast<GlobalIndex>(std::clamp(wanted, 1.0, 16.0));; blocks /= 2) {
    work.batch = ensemble::lane_count * blocks;
    if (blocks == 1 || shortfall(work, grid.all.size(), grid.samples.size(), allowance).empty())
      return work.batch;
  }
}

void require_fit(const io::Problem& problem, const Workload& work, const parallel::Grid& grid,
                 const Allowance& allowance) {
  const std::string cause = shortfall(work, grid.all.size(), grid.samples.size(), allowance);
  if (cause.empty()) return;
  if (problem.sampling.method == random::Method::gauss && work.size.samples > work.size.nodes) {
    throw InputError(fmt::format(
        "{}: samples.points: the tensor rule is too large: {} Use fewer points, or method = "
        "\"sobol\" with a count.",
        problem.name, cause));
  }
  const char* key = work.size.samples > work.size.nodes ? "samples" : "mesh";
  throw InputError(fmt::format("{}: {}: {}", problem.name, key, cause));
}

void check_saved_states(const io::Problem& problem, GlobalIndex samples) {
  if (problem.saved_states.empty() || problem.saved_states.back() < samples) return;
  throw InputError(fmt::format("{}: output.states: there is no sample {}; they count from 0 to {}",
                               problem.name, problem.saved_states.back(), samples - 1));
}

void warn_if_control_is_idle(const fem::Model& model, const fem::Outline& outline,
                             Reporter& reporter) {
  if (model.actuators.empty() && !outline.controls_free_nodes) {
    reporter.warn(
        "the control acts only on Dirichlet nodes, so it has no effect. For a boundary control, "
        "give its facets a later [[boundary]] with neumann = 0");
  }
  if (model.has_target && !outline.observes_free_nodes) {
    reporter.warn(
        "the observed cells have only Dirichlet nodes, so no control changes the cost. Observe "
        "more cells, or refine the mesh");
  }
}

data::Names names_of(const io::Problem& problem) {
  return {problem.data, problem.model.random_names(), problem.model.has_random_callables(),
          mesh_label(problem)};
}

/// The names that a scenario file is to supply, if it can.
std::vector<std::string> sampled_names(const io::Problem& problem) {
  std::vector<std::string> names = problem.model.random_names();
  for (const data::Declaration& declared : problem.data) std::erase(names, declared.name);
  return names;
}

fem::Assembler make_assembler(fem::Model model,
                              const std::shared_ptr<const expression::Scope>& scope,
                              const mesh::LocalMesh& mesh, const parallel::Grid& grid) {
  const parallel::PhaseTimer timer("assembly");
  for (expression::Coefficient* coefficient : model.coefficients()) coefficient->bind(scope);
  return {mesh, model, grid};
}

}  // namespace

Discretisation::Plan Discretisation::make_plan(const io::Problem& problem, Run& run,
                                               Holding holding, const random::Inputs* known) {
  if (holding == Holding::all_samples) {
    labelling_errors(problem.name,
                     [&] { optimize::check_options(problem.options, traits_of(problem.model)); });
  }
  const double start_up_bytes = run.ranks.max(resident_bytes());
  Allowance allowance = find_allowance(run.ranks);
  for (const std::string& warning : problem.warnings) run.reporter.warn(warning);
  mesh::MeshSource source = in_phase("mesh", mesh_label(problem),
                                     [&] { return mesh::MeshSource(problem.mesh, run.ranks); });
  mesh::MeshSummary mesh = source.summary();
  for (const std::string& notice : mesh.notices) run.reporter.warn(notice);

  random::Sampling sampling = problem.sampling;
  if (problem.accuracy && holding == Holding::all_samples) sampling.count = first_samples(problem);
  random::Inputs inputs = in_phase("random", problem.name, [&] {
    if (known == nullptr)
      return random::make_inputs(problem.variables, sampling, sampled_names(problem), source,
                                 run.ranks);
    return random::Inputs{known->fields, known->sampler_for(sampling), known->untruncated,
                          sampling.seed};
  });
  for (const std::string& notice : inputs.sampler.notices()) run.reporter.warn(notice);
  check_saved_states(problem, inputs.sampler.size());

  Workload work = first_estimate(problem, mesh, inputs.sampler);
  work.start_up_bytes = start_up_bytes;
  const int groups = run.sample_groups > 0
                         ? run.sample_groups
                         : choose_groups(work, run.ranks.size(), allowance.bytes_per_rank);
  parallel::Grid grid =
      labelling_errors("--sample-groups", [&] { return parallel::Grid(run.ranks, groups); });
  if (holding == Holding::one_batch) work.batch = batch_size(work, grid, allowance);
  require_fit(problem, work, grid, allowance);
  return {std::move(source),    std::move(mesh), std::move(inputs), work,
          std::move(allowance), std::move(grid)};
}

mesh::LocalMesh Discretisation::distribute(const io::Problem& problem) const {
  const bool traces = data::needs_origins(names_of(problem), plan_.mesh);
  return in_phase("mesh", mesh_label(problem), [&] {
    return plan_.source->distribute(plan_.grid.space,
                                    traces ? mesh::Tracing::origins : mesh::Tracing::none);
  });
}

std::shared_ptr<const expression::Scope> Discretisation::read_data(const io::Problem& problem,
                                                                   Reporter& reporter) {
  const parallel::PhaseTimer timer("assembly");
  const auto [scope, notices] =
      data::make_scope(names_of(problem), inputs(), *plan_.source, mesh_, grid());
  for (const std::string& notice : notices) reporter.warn(notice);
  plan_.source.reset();
  mesh_.origins = {};
  return scope;
}

Discretisation::Discretisation(const io::Problem& problem, Run& run, Holding holding,
                               const random::Inputs* known)
    : plan_(make_plan(problem, run, holding, known)),
      mesh_(distribute(problem)),
      scope_(read_data(problem, run.reporter)),
      assembler_(make_assembler(problem.model, scope_, mesh_, grid())) {
  const fem::Outline& outline = assembler_.outline();
  for (const std::string& notice : outline.notices) run.reporter.warn(notice);
  warn_if_control_is_idle(problem.model, outline, run.reporter);
  Workload& work = plan_.work;
  work.slots_per_node = (work.traits.is_symmetric ? 1 : 2) * outline.stiffness_slots_per_node;
  work.random_data =
      int{outline.random_load} + int{outline.random_target} + outline.other_random_fields;
  work.nodes_per_rank = run.ranks.max(assembler_.nodes()->size());
  work.held_bytes = run.ranks.max(resident_bytes());
  require_fit(problem, work, grid(), plan_.allowance);
  // In a caller's process the peak may be the caller's own, so it is no reason to refuse.
  work.set_up_peak_bytes = run.ranks.max(peak_resident_bytes());
  plan_for_memory();
}

void Discretisation::plan_for_memory() {
  const MemoryPlan earlier = memory_;
  memory_ = plan_memory(plan_.work, grid().all.size(), grid().samples.size(),
                        plan_.allowance.bytes_per_rank);
  plan_.work.batch = memory_.batch;
  memory_.usual_bytes = std::max(memory_.usual_bytes, earlier.usual_bytes);
  memory_.most_bytes = std::max(memory_.most_bytes, earlier.most_bytes);
}

std::string Discretisation::take(const random::Sampler& sampler, const optimize::Options& options,
                                 Holding holding) {
  Workload work = plan_.work;
  work.size.samples = sampler.size();
  work.options = options;
  work.set_up_peak_bytes = 0;
  work.batch = holding == Holding::one_batch ? batch_size(work, grid(), plan_.allowance) : 0;
  std::string cause = shortfall(work, grid().all.size(), grid().samples.size(), plan_.allowance);
  if (!cause.empty()) return cause;
  plan_.inputs.sampler = sampler;
  plan_.work = std::move(work);
  plan_for_memory();
  return "";
}

void Discretisation::allow_for(double bytes) {
  plan_.work.held_bytes = std::max(plan_.work.held_bytes, bytes);
}

std::vector<Interval> Discretisation::batches(GlobalIndex size) const {
  const Interval own = share();
  const GlobalIndex longest = (samples() - 1) / grid().samples.size() + 1;
  std::vector<Interval> ranges;
  for (GlobalIndex first = own.begin; first < own.begin + longest; first += size) {
    ranges.push_back({std::min(first, own.end), std::min(first + size, own.end)});
  }
  return ranges;
}

std::vector<double> Discretisation::weights() const {
  constexpr GlobalIndex drawn_at_once = 1024;
  std::vector<double> all;
  for (const Interval range : batches(drawn_at_once)) {
    const std::vector<double> some = inputs().sampler.draw(range).weights;
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

expression::Batch Discretisation::draw(std::span<const GlobalIndex> samples) const {
  expression::Batch batch = expression::draw_batch(inputs(), {samples.begin(), samples.end()});
  parallel::fail_together(grid().all, [&] {
    for (const auto& entry : scope_->quantities) entry.second->supply(batch);
  });
  return batch;
}

fem::DiscreteProblem Discretisation::assemble(std::span<const GlobalIndex> samples) const {
  const parallel::PhaseTimer timer("assembly");
  return assembler_.assemble(draw(samples));
}

}  // namespace tutti::app
