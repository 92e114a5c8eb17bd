#include "bench/peers/free_node_system.hpp"

#include <algorithm>
#include <utility>

#include "bench/peers/sample_loop.hpp"
#include "ensemble/algebra.hpp"

namespace tutti::bench {
namespace {

using ensemble::lane_count;

/// Some of the mesh's nodes, numbered in their order.
struct Subset {
  template <class Predicate>
  Subset(Index size, const Predicate& includes) : positions(size, -1) {
    for (Index i = 0; i < size; ++i) {
      if (!includes(i)) continue;
      positions[i] = count(nodes);
      nodes.push_back(i);
    }
  }

  std::vector<Index> nodes;
  std::vector<Index> positions;  ///< For each node of the mesh; -1 if it is left out.
};

/// Some rows and columns of a pattern, and the slot that each of their entries has there.
struct Submatrix {
  Submatrix(const ensemble::Pattern& pattern, const Subset& rows, const Subset& columns,
            const Vector& values = {}) {
    std::vector<std::pair<Index, Index>> row;
    for (const Index i : rows.nodes) {
      row.clear();
      for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
        const Index column = columns.positions[pattern.columns[e]];
        if (column >= 0 && (values.empty() || values[e] != 0)) row.emplace_back(column, e);
      }
      std::sort(row.begin(), row.end());
      for (const auto& [column, entry] : row) {
        matrix.columns.push_back(column);
        matrix.values.push_back(values.empty() ? 1 : values[entry]);
        slots.push_back(pattern.slots[entry]);
      }
      matrix.starts.push_back(count(matrix.columns));
    }
  }

  Vector values_of(const ensemble::EnsembleMatrix<double>& a, Index sample) const {
    Vector values(slots.size());
    for (Index e = 0; e < count(slots); ++e) values[e] = a.values.at(slots[e], sample);
    return values;
  }

  SparseMatrix matrix;
  std::vector<Index> slots;
};

SparseMatrix part_of(const ensemble::SharedMatrix& a, const Subset& rows, const Subset& columns) {
  return Submatrix(*a.pattern, rows, columns, a.values).matrix;
}

SparseMatrix selection(const Subset& rows, const Subset& columns) {
  SparseMatrix picks;
  for (const Index i : rows.nodes) {
    if (columns.positions[i] >= 0) picks.columns.push_back(columns.positions[i]);
    picks.starts.push_back(count(picks.columns));
  }
  picks.values.assign(picks.columns.size(), 1);
  return picks;
}

double value_at(const ensemble::NodalData& data, Index node, Index sample) {
  const double shared = data.shared.empty() ? 0 : data.shared[node];
  return data.random.blocks() == 0 ? shared : shared + data.random.at(node, sample);
}

Vector values_at(const ensemble::NodalData& data, const Subset& where, Index sample) {
  Vector values;
  for (const Index i : where.nodes) values.push_back(value_at(data, i, sample));
  return values;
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
    if (const Vector given = values_at(problem.load, fixed, j); !is_zero(given)) {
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
    return {problem.weights[j], std::make_shared<const Vector>(std::move(load)),
            std::make_shared<const Vector>(std::move(slope)), dot(misfit, weighted) / 2};
  }

  Subset free;
  Subset fixed;
  Submatrix interior;
  Submatrix border;
};

void share_equal_vectors(const FreeNodeSystem::Sample& first, FreeNodeSystem::Sample& sample) {
  if (*sample.load == *first.load) sample.load = first.load;
  if (*sample.slope == *first.slope) sample.slope = first.slope;
}

}  // namespace

FreeNodeSystem::FreeNodeSystem(const app::Discretisation& discrete, SampleSolvers& solvers)
    : samples(discrete.share().size()) {
  const GlobalIndex batch = std::max<GlobalIndex>(discrete.workload().batch, lane_count);
  std::optional<Elimination> elimination;
  for (const Interval range : discrete.batches(batch)) {
    const fem::DiscreteProblem problem = discrete.assemble(range);
    if (!elimination) {
      const Subset& free = elimination.emplace(problem).free;
      const Subset control(count(problem.fixed),
                           [&](Index i) { return problem.control_measure[i] > 0; });
      control_nodes = control.nodes;
      observation = part_of(problem.observation, free, free);
      actuation = part_of(problem.actuation, free, control);
      control_mass = part_of(problem.actuation, control, control);
      trace = selection(control, free);
      solvers.analyse(elimination->interior.matrix, count(samples));
    }
    const auto first = static_cast<Index>(range.begin - discrete.share().begin);
    const auto size = static_cast<Index>(range.size());
    for_each_sample(size, [&](Index j) {
      samples[first + j] = elimination->sample(problem, j);
      solvers.set_matrix(first + j, elimination->interior.values_of(problem.stiffness, j));
    });
    for (Index j = first; j < first + size; ++j) share_equal_vectors(samples[0], samples[j]);
  }
  solvers.finish();
}

}  // namespace tutti::bench
