#include "bench/peers/free_node_system.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "bench/peers/sample_data.hpp"
#include "bench/peers/sample_loop.hpp"
#include "bench/peers/submatrix.hpp"
#include "ensemble/algebra.hpp"

namespace tutti::bench {
namespace {

Vector values_at(const ensemble::NodalData& data, const Subset& where, Index sample) {
  Vector values;
  for (const Index i : where.nodes) values.push_back(value_at(data, i, sample));
  return values;
}

bool has_random_profile(const fem::DiscreteProblem& problem) {
  return std::ranges::any_of(problem.actuators,
                             [](const auto& column) { return column->values.random.blocks() > 0; });
}

FreeNodeSystem::Actuation actuator_columns(const fem::DiscreteProblem& problem, const Subset& free,
                                           Index sample) {
  SparseMatrix rows;
  for (const auto& column : problem.actuators) {
    for (Index r = 0; r < count(column->rows); ++r) {
      rows.columns.push_back(free.positions[column->rows[r]]);
      rows.values.push_back(value_at(column->values, r, sample));
    }
    rows.starts.push_back(count(rows.columns));
  }
  return {transposed(rows, count(free.nodes)), rows};
}

void set_control(const fem::DiscreteProblem& problem, const Subset& free, FreeNodeSystem& system) {
  if (problem.actuators.empty()) {
    const Subset control(count(problem.fixed),
                         [&](Index i) { return problem.control_measure[i] > 0; });
    system.control_positions = control.nodes;
    system.control_mass = part_of(problem.actuation, control, control);
    system.shared_actuation = {part_of(problem.actuation, free, control), selection(control, free)};
    return;
  }
  const Subset all(count(problem.actuators), [](Index) { return true; });
  system.control_positions = all.nodes;
  system.control_mass = selection(all, all);
  if (!has_random_profile(problem)) system.shared_actuation = actuator_columns(problem, free, 0);
}

/// Moves the fixed nodes' values into the loads and the costs.
struct Elimination {
  explicit Elimination(const fem::DiscreteProblem& problem)
      : free(count(problem.fixed), [&](Index i) { return !problem.fixed[i]; }),
        fixed(count(problem.fixed), [&](Index i) { return problem.fixed[i]; }),
        interior(*problem.stiffness.pattern, free, free),
        border(*problem.stiffness.pattern, free, fixed) {}

  FreeNodeSystem::Sample sample(const fem::DiscreteProblem& problem, Index j) const {
    Vector load = values_at(problem.load, free, j);
    const Vector given = values_at(problem.load, fixed, j);
    if (!is_zero(given)) {
      SparseMatrix lift = border.matrix;
      lift.values = border.values_of(problem.stiffness, j);
      add(-1, lift * given, load);
    }
    Vector misfit(problem.fixed.size());
    for (Index i = 0; i < count(misfit); ++i) {
      const double state = problem.fixed[i] ? value_at(problem.load, i, j) : 0;
      misfit[i] = state - value_at(problem.target, i, j);
    }
    const Vector weighted = ensemble::multiply(problem.observation, misfit);
    Vector slope;
    for (const Index i : free.nodes) slope.push_back(weighted[i]);

    FreeNodeSystem::Sample own{problem.weights[j], std::make_shared<const Vector>(std::move(load)),
                               std::make_shared<const Vector>(std::move(slope)),
                               dot(misfit, weighted) / 2};
    if (has_random_profile(problem)) {
      own.own_actuation =
          std::make_shared<FreeNodeSystem::Actuation>(actuator_columns(problem, free, j));
    }
    own.nonlinearity = {problem.nonlinear, j, free.positions};
    const Vector levels = given.empty() ? values_at(problem.target, free, j) : given;
    own.typical_state = std::reduce(levels.begin(), levels.end()) / count(levels);
    return own;
  }

  Subset free;
  Subset fixed;
  Submatrix interior;
  Submatrix border;
};

void share_equal_vectors(const FreeNodeSystem::Sample& first, FreeNodeSystem::Sample& sample) {
  if (sample.load && *sample.load == *first.load) sample.load = first.load;
  if (sample.slope && *sample.slope == *first.slope) sample.slope = first.slope;
}

}  // namespace

void FreeNodeSystem::assemble(const app::Discretisation& discrete,
                              const std::function<void()>& prepare,
                              const std::function<void(Index sample, Vector stiffness)>& take) {
  samples.resize(discrete.share().size());
  const GlobalIndex batch = std::max<GlobalIndex>(discrete.workload().batch, ensemble::lane_count);
  std::optional<Elimination> elimination;
  for (const Interval range : discrete.batches(batch)) {
    const fem::DiscreteProblem problem = discrete.assemble(range.list());
    if (!elimination) {
      const Subset& free = elimination.emplace(problem).free;
      is_linear = problem.nonlinear.terms.empty();
      pattern = elimination->interior.matrix;
      observation = part_of(problem.observation, free, free);
      set_control(problem, free, *this);
      prepare();
    }
    const auto first = static_cast<Index>(range.begin - discrete.share().begin);
    const auto size = static_cast<Index>(range.size());
    for_each_sample(size, [&](Index j) {
      samples[first + j] = elimination->sample(problem, j);
      take(first + j, elimination->interior.values_of(problem.stiffness, j));
    });
    for (Index j = first; j < first + size; ++j) share_equal_vectors(samples[0], samples[j]);
  }
}

}  // namespace tutti::bench
