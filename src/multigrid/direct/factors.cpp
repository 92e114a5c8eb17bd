// The multifrontal method. A value is a double, or a register that holds a few samples.

#include "multigrid/direct/factors.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "ensemble/loops.hpp"

namespace tutti::multigrid {
namespace {

using ensemble::Pattern;
using Front = FactorPlan::Front;

constexpr int samples_per_register = Lanes<double>::width;
using Register = ensemble::Register<double, samples_per_register>;

/// Twelve sums, and the four factors that feed them, fill the registers of AVX2.
constexpr Index tile_rows = 3;
constexpr Index tile_columns = 4;

/// How a triangle takes the root of its pivots. Those of a Cholesky factor are negative only by
/// rounding. Where a flow enters freely, those of a coarse level can be, and U keeps their sign.
enum class Root { cholesky, of_size, with_sign };

/// A pivot that rounding has wiped out is replaced by the size of that rounding.
double inverse_root(double pivot, double diagonal, Root root) {
  const double size = root == Root::cholesky ? pivot : std::abs(pivot);
  const double inverse = 1 / std::sqrt(std::max(size, 1e-15 * std::abs(diagonal)));
  return root == Root::with_sign ? std::copysign(inverse, pivot) : inverse;
}
Register inverse_root(Register pivot, Register diagonal, Root root) {
  for (int k = 0; k < samples_per_register; ++k)
    pivot[k] = inverse_root(pivot[k], diagonal[k], root);
  return pivot;
}

/// The lower triangle of a front, with a margin so that tiles may reach past its edges.
template <class Value>
class DenseFront {
 public:
  static std::size_t side(Index size) { return (size + tile_columns) | 1; }
  DenseFront(Index largest, Root root)
      : memory_(ensemble::allocate_zeroed(side(largest) * side(largest) * sizeof(Value))),
        root_(root) {}

  void clear(Index size) {
    size_ = size;
    for (Index i = 0; i < size; ++i) std::fill_n((*this)[i], i + tile_columns, Value{});
  }
  Value* operator[](Index row) const {
    return reinterpret_cast<Value*>(memory_.get()) + row * side(size_);
  }

  /// Completes an entry of the factor, of which the columns before `first` have been subtracted.
  /// The diagonal gets inverses. The rows of `partner` are the columns of the upper triangle.
  void finish_entry(Index i, Index j, Index first, const DenseFront& partner,
                    const Value& diagonal) {
    Value* row = (*this)[i];
    const Value* top = partner[j];
    Value value = row[j];
    for (Index k = first; k < j; ++k) value -= row[k] * top[k];
    row[j] = j < i ? value * top[j] : inverse_root(value, diagonal, root_);
  }

  /// From the columns [first, end) of the rows from `first` on, those of the first `depth` columns.
  void subtract_products(Index first, Index end, Index depth, const DenseFront& partner) {
    const std::size_t stride = side(size_);
    const Value* top = partner[first];
    for (Index i = first; depth > 0 && i < size_; i += tile_rows) {
      Value* rows = (*this)[i];
      Value sums[tile_rows][tile_columns] = {};  // NOLINT(modernize-avoid-c-arrays)
      for (Index k = 0; k < depth; ++k) {
#pragma GCC unroll 12
        for (Index t = 0; t < tile_rows * tile_columns; ++t) {
          sums[t % tile_rows][t / tile_rows] +=
              rows[t % tile_rows * stride + k] * top[t / tile_rows * stride + k];
        }
      }
#pragma GCC unroll 12
      for (Index t = 0; t < tile_rows * tile_columns; ++t) {
        const Index j = first + t / tile_rows;
        if (j < end) rows[t % tile_rows * stride + j] -= sums[t % tile_rows][t / tile_rows];
      }
    }
  }

 private:
  ensemble::Buffer memory_;
  Root root_;
  Index size_ = 0;
};

/// Leaves the pivots' columns of the factors, and the remainder.
template <int Copies, class Value>
void eliminate(std::array<DenseFront<Value>*, Copies> triangles, Index size,
               std::span<const Value> diagonals) {
  const auto in_each = [&](const auto& action) {
    for (int t = 0; t < Copies; ++t) action(*triangles[t], *triangles[Copies - 1 - t]);
  };
  const Index pivots = count(diagonals);
  for (Index first = 0; first < pivots; first += tile_columns) {
    const Index end = std::min(first + tile_columns, pivots);
    in_each([&](auto& own, auto& other) { own.subtract_products(first, end, first, other); });
    for (Index i = first; i < size; ++i) {
      for (Index j = first; j < std::min(end, i + 1); ++j) {
        in_each(
            [&](auto& own, auto& other) { own.finish_entry(i, j, first, other, diagonals[j]); });
      }
    }
  }
  for (Index first = pivots; first < size; first += tile_columns) {
    in_each([&](auto& own, auto& other) {
      own.subtract_products(first, first + tile_columns, pivots, other);
    });
  }
}

/// Triangle 0 becomes L, and reads `value(0, slot)` of Aᵀ; triangle 1 becomes U, and reads A. Each
/// entry of the factors goes to `keep(triangle, entry, value)`.
template <int Copies, class Value, class Read, class Keep>
void factorise(const FactorPlan& plan, const Pattern& pattern, const Read& value,
               const Keep& keep) {
  std::deque<DenseFront<Value>> memory;
  std::array<DenseFront<Value>*, Copies> triangles;
  constexpr std::array roots{Copies == 1 ? Root::cholesky : Root::of_size, Root::with_sign};
  for (int t = 0; t < Copies; ++t)
    triangles[t] = &memory.emplace_back(plan.largest_front, roots[t]);
  const ensemble::Buffer stack =
      ensemble::allocate_zeroed(Copies * plan.most_waiting * sizeof(Value));
  auto* top = reinterpret_cast<Value*>(stack.get());
  std::vector<const Front*> waiting;
  std::vector<Index> place(pattern.rows(), -1);
  std::vector<Value> diagonals;
  for (const Front& front : plan.fronts) {
    // The order of elimination leaps about in the matrix, and most fronts are small.
    const Front& ahead = (&front)[std::min<std::ptrdiff_t>(3, &plan.fronts.back() - &front)];
    for (const Index node : plan.nodes_of(ahead).first(ahead.pivots)) {
      for (Index e = pattern.starts[node]; e < pattern.starts[node + 1]; ++e) {
        for (int t = 0; t < Copies; ++t) __builtin_prefetch(&value(t, pattern.slots[e]));
      }
    }
    const std::span<const Index> nodes = plan.nodes_of(front);
    for (DenseFront<Value>* dense : triangles) dense->clear(front.size);
    diagonals.clear();
    for (Index k = 0; k < front.size; ++k) place[nodes[k]] = k;
    for (Index j = 0; j < front.pivots; ++j) {
      for (Index e = pattern.starts[nodes[j]]; e < pattern.starts[nodes[j] + 1]; ++e) {
        const Index i = place[pattern.columns[e]];
        for (int t = 0; i >= j && t < Copies; ++t)
          (*triangles[t])[i][j] = value(t, pattern.slots[e]);
      }
      diagonals.push_back((*triangles[0])[j][j]);
    }
    for (Index child = 0; child < front.children; ++child) {
      const auto rest = plan.nodes_of(*waiting.back()).subspan(waiting.back()->pivots);
      waiting.pop_back();
      const Value* remainder = top -= Copies * rest.size() * (rest.size() + 1) / 2;
      for (DenseFront<Value>* dense : triangles) {
        for (Index i = 0; i < count(rest); ++i) {
          Value* row = (*dense)[place[rest[i]]];
          for (Index j = 0; j <= i; ++j) row[place[rest[j]]] += *remainder++;
        }
      }
    }
    for (const Index node : nodes) place[node] = -1;

    eliminate<Copies, Value>(triangles, front.size, diagonals);
    for (int t = 0; t < Copies; ++t) {
      std::size_t entry = front.first_entry;
      const DenseFront<Value>& dense = *triangles[t];
      for (Index j = 0; j < front.pivots; ++j) {
        for (Index i = j; i < front.size; ++i) keep(t, entry++, dense[i][j]);
      }
      for (Index i = front.pivots; i < front.size; ++i) {
        top = std::copy(dense[i] + front.pivots, dense[i] + i + 1, top);
      }
    }
    if (front.size > front.pivots) waiting.push_back(&front);
  }
}

template <class Value, class... Arguments>
void factorise(int copies, const Arguments&... arguments) {
  if (copies == 1) return factorise<1, Value>(arguments...);
  factorise<2, Value>(arguments...);
}

template <class Real>
using Narrow = ensemble::Register<Real, samples_per_register>;
constexpr int parts = Lanes<double>::registers;

/// A factor of one block. Each register's samples have a run of their own, so that the task that
/// computes them writes whole cache lines.
template <class Real>
struct BlockFactor {
  BlockFactor(const Field<Real>& factors, Index block)
      : first(reinterpret_cast<const Narrow<Real>*>(factors[block])), run(factors.rows()) {}

  [[gnu::always_inline]] Lanes<double> read(std::ptrdiff_t entry, int ahead) const {
    Lanes<double> value;
    Lanes<double>::each(
        [&](int r) { value.part[r] = __builtin_convertvector(first[r * run + entry], Register); });
    __builtin_prefetch(first + (entry & (parts - 1)) * run + entry + ahead);
    return value;
  }

  const Narrow<Real>* first;
  std::ptrdiff_t run;
};

struct SingleFactor {
  double read(std::ptrdiff_t entry, int /*ahead*/) const { return first[entry]; }
  const float* first;
};

/// Solves with the first factor, and then with the transpose of the second, for each of `x`.
template <class Kept, class Value, std::size_t Loads>
void substitute(const FactorPlan& plan, const Kept first, const Kept second,
                const std::array<Value*, Loads> x) {
  constexpr int ahead = 64;  // The factors stream from memory, forwards and then backwards.
  const auto for_each_load = [](const auto& action) __attribute__((always_inline)) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Loads; ++k) action(k);
  };
  std::array<Value, Loads> values;
  std::ptrdiff_t next = 0;
  for (const Front& front : plan.fronts) {
    const Index* nodes = plan.nodes_of(front).data();
    for (Index j = 0; j < front.pivots; ++j) {
      const Value inverse = first.read(next++, ahead);
      for_each_load([&](auto k) { values[k] = x[k][nodes[j]] *= inverse; });
      for (Index i = j + 1, size = front.size; i < size; ++i) {
        const Value entry = first.read(next++, ahead);
        const Index node = nodes[i];
        for_each_load([&](auto k) { x[k][node] -= entry * values[k]; });
      }
    }
  }
  for (auto front = plan.fronts.rbegin(); front != plan.fronts.rend(); ++front) {
    const Index* nodes = plan.nodes_of(*front).data();
    for (Index j = front->pivots - 1; j >= 0; --j) {
      for_each_load([&](auto k) { values[k] = x[k][nodes[j]]; });
      for (Index i = front->size - 1; i > j; --i) {
        const Value entry = second.read(--next, -ahead);
        for_each_load([&](auto k) { values[k] -= entry * x[k][nodes[i]]; });
      }
      const Value inverse = second.read(--next, -ahead);
      for_each_load([&](auto k) { x[k][nodes[j]] = values[k] * inverse; });
    }
  }
}

/// Loads that are solved at once. Their values must fit in the registers.
constexpr int most_loads = 5;

template <std::size_t Loads = most_loads, class Kept>
void substitute_fields(const FactorPlan& plan, const Kept first, const Kept second, Index block,
                       std::span<Field<double>> fields) {
  if constexpr (Loads > 1) {
    if (fields.size() < Loads)
      return substitute_fields<Loads - 1>(plan, first, second, block, fields);
  }
  std::array<Lanes<double>*, Loads> x;
  for (std::size_t k = 0; k < Loads; ++k) x[k] = fields[k][block];
  substitute(plan, first, second, x);
}

/// The triangle with which a solve begins.
int first_triangle(Rows rows, int copies) { return rows == Rows::state ? 0 : copies - 1; }

}  // namespace

template <class Real>
void EnsembleFactors<Real>::factor(const Stiffness<double>& stiffness) {
  const Index blocks = stiffness.matrix.values.blocks();
  const auto entries = static_cast<Index>(plan_.entries);
  copies_ = stiffness.transposed ? 2 : 1;
  for (int t = 0; t < copies_; ++t) {
    if (factors_[t].blocks() < blocks) factors_[t] = {blocks, entries};
  }
  // A register at a time keeps the fronts in cache, and gives threads work even in one block.
  ensemble::for_each_task(GlobalIndex{blocks} * parts, entries, [&](GlobalIndex task) {
    const auto b = static_cast<Index>(task / parts);
    const auto part = static_cast<Index>(task % parts);
    const std::array a{stiffness.adjoint().values[b], stiffness.matrix.values[b]};
    const auto run_of = [&](int t) {
      return reinterpret_cast<Narrow<Real>*>(factors_[t][b]) + std::ptrdiff_t{part} * entries;
    };
    const std::array factors{run_of(0), run_of(copies_ - 1)};
    factorise<Register>(
        copies_, plan_, *stiffness.matrix.pattern,
        [&](int t, Index slot) -> const Register& { return a[t][slot].part[part]; },
        [&](int t, std::size_t entry, const Register& value) {
          factors[t][entry] = __builtin_convertvector(value, Narrow<Real>);
        });
  });
}

template <class Real>
void EnsembleFactors<Real>::solve(Rows rows, Index block, Lanes<double>* x) const {
  const int first = first_triangle(rows, copies_);
  substitute(plan_, BlockFactor(factors_[first], block),
             BlockFactor(factors_[copies_ - 1 - first], block), std::array{x});
}

template <class Real>
void EnsembleFactors<Real>::solve(Rows rows, Index blocks, std::span<Field<double>> fields) const {
  const int first = first_triangle(rows, copies_);
  const int sets = (count(fields) + most_loads - 1) / most_loads;
  ensemble::for_each_task(GlobalIndex{blocks} * sets, plan_.rows, [&](GlobalIndex task) {
    const auto b = static_cast<Index>(task / sets);
    const Interval set = even_share(count(fields), static_cast<int>(task % sets), sets);
    substitute_fields(plan_, BlockFactor(factors_[first], b),
                      BlockFactor(factors_[copies_ - 1 - first], b), b,
                      fields.subspan(set.begin, set.size()));
  });
}

template <class Real>
Footprint EnsembleFactors<Real>::bytes(const FactorPlan& plan, Index blocks, int copies) {
  const std::size_t side = DenseFront<Register>::side(plan.largest_front);
  const int threads = std::min(omp_get_max_threads(), blocks * Lanes<double>::registers);
  const std::size_t registers = threads * (side * side + plan.most_waiting);
  return {copies * field_bytes<Real>(blocks, static_cast<double>(plan.entries)),
          copies * static_cast<double>(registers * sizeof(Register))};
}

template class EnsembleFactors<float>;
template class EnsembleFactors<double>;

Factors::Factors(const FactorPlan& plan, const Pattern& pattern, std::span<const double> values,
                 std::span<const double> transposed)
    : plan_(plan), copies_(transposed.empty() ? 1 : 2) {
  for (int t = 0; t < copies_; ++t) factors_[t].resize(plan.entries);
  const std::array a{transposed.empty() ? values : transposed, values};
  factorise<double>(
      copies_, plan, pattern, [&](int t, Index slot) -> const double& { return a[t][slot]; },
      [&](int t, std::size_t entry, double value) {
        factors_[t][entry] = static_cast<float>(value);
      });
}

void Factors::solve(Rows rows, double* x) const {
  const int first = first_triangle(rows, copies_);
  substitute(plan_, SingleFactor{factors_[first].data()},
             SingleFactor{factors_[copies_ - 1 - first].data()}, std::array{x});
}

}  // namespace tutti::multigrid
